namespace Spingarn.Benchmarks.Iteration;

/// <summary>x′Px/2 + q′x + weight·‖x‖₁ over a box, with a dense P. Each subclass fixes a dimension.</summary>
internal abstract class BoxedQuadratic(QuadraticData data)
{
    [Smooth] public Quadratic<double> Cost { get; } = data.Cost;

    [Prox] public L1Norm<double> Sparsity { get; } = new(QuadraticData.Weight);

    [Prox] public Box<double> Limits { get; } = new(-QuadraticData.Bound, QuadraticData.Bound);

    public static Solver<double> GeneratedSolver(QuadraticData data) => data.Q.Length switch
    {
        8 => new BoxedQuadratic8(data).CreateSolver(),
        10 => new BoxedQuadratic10(data).CreateSolver(),
        16 => new BoxedQuadratic16(data).CreateSolver(),
        32 => new BoxedQuadratic32(data).CreateSolver(),
        50 => new BoxedQuadratic50(data).CreateSolver(),
        64 => new BoxedQuadratic64(data).CreateSolver(),
        int n => new BoxedQuadraticOfAnySize(data).CreateSolver(n),
    };

    public static Solver<double> GenericSolver(QuadraticData data) => new BoxedQuadraticOfAnySize(data).Describe(data.Q.Length).CreateSolver();
}

[Problem(Dimension = 8)]
internal sealed partial class BoxedQuadratic8(QuadraticData data) : BoxedQuadratic(data);

[Problem(Dimension = 10)]
internal sealed partial class BoxedQuadratic10(QuadraticData data) : BoxedQuadratic(data);

[Problem(Dimension = 16)]
internal sealed partial class BoxedQuadratic16(QuadraticData data) : BoxedQuadratic(data);

[Problem(Dimension = 32)]
internal sealed partial class BoxedQuadratic32(QuadraticData data) : BoxedQuadratic(data);

[Problem(Dimension = 50)]
internal sealed partial class BoxedQuadratic50(QuadraticData data) : BoxedQuadratic(data);

[Problem(Dimension = 64)]
internal sealed partial class BoxedQuadratic64(QuadraticData data) : BoxedQuadratic(data);

[Problem]
internal sealed partial class BoxedQuadraticOfAnySize(QuadraticData data) : BoxedQuadratic(data);
