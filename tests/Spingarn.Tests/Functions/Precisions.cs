namespace Spingarn.Tests.Functions;

/// <summary>Runs every suite of this folder in both precisions.</summary>
public static class Precisions
{
    public sealed class SmoothInFloat : SmoothTests<float>;

    public sealed class SmoothInDouble : SmoothTests<double>;

    public sealed class LipschitzInFloat : LipschitzTests<float>;

    public sealed class LipschitzInDouble : LipschitzTests<double>;

    public sealed class ProxInFloat : ProxTests<float>;

    public sealed class ProxInDouble : ProxTests<double>;

    public sealed class PromiseInFloat : PromiseTests<float>;

    public sealed class PromiseInDouble : PromiseTests<double>;

    public sealed class FixedSumInFloat : FixedSumTests<float>;

    public sealed class FixedSumInDouble : FixedSumTests<double>;

    public sealed class EdgeCaseInFloat : EdgeCaseTests<float>;

    public sealed class EdgeCaseInDouble : EdgeCaseTests<double>;

    public sealed class SetterInFloat : SetterTests<float>;

    public sealed class SetterInDouble : SetterTests<double>;

    public sealed class ArgumentInFloat : ArgumentTests<float>;

    public sealed class ArgumentInDouble : ArgumentTests<double>;

    public sealed class MatrixInFloat : MatrixTests<float>;

    public sealed class MatrixInDouble : MatrixTests<double>;
}
