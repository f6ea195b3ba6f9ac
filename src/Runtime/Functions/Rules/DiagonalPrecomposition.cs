using System.Numerics.Tensors;
using static System.FormattableString;

namespace Spingarn;

/// <summary>f(d∘x), where (d∘x)[j] = d[j]·x[j]. Unless all the |d[j]| are equal, f must take diagonal steps.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class DiagonalPrecomposition<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;
    private readonly T[] diagonal;
    private readonly T[] squares;
    private bool isUniform;

    /// <summary>Keeps the function and copies the diagonal.</summary>
    /// <exception cref="ArgumentException">An entry's square is zero or not finite, the function has another dimension, or it cannot take these steps.</exception>
    public DiagonalPrecomposition(IProxFunction<T> function, ReadOnlySpan<T> diagonal)
    {
        inner = new(function);
        int length = function.Dimension ?? diagonal.Length;
        (this.diagonal, squares) = (new T[length], new T[length]);
        SetDiagonal(diagonal);
    }

    /// <inheritdoc/>
    public override int? Dimension => diagonal.Length;

    private protected override bool IsSet => inner.IsConstraint;

    private protected override FunctionTraits Promises => inner.Traits;

    /// <summary>Replaces the diagonal in place.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SetDiagonal(ReadOnlySpan<T> diagonal)
    {
        Require.Finite(diagonal, Dimension, Name);
        bool areEqual = true;
        for (int j = 0; j < diagonal.Length; j++)
        {
            areEqual &= T.Abs(diagonal[j]) == T.Abs(diagonal[0]);
            if (!T.IsNormal(diagonal[j] * diagonal[j]))
            {
                throw Require.Invalid(Name, nameof(diagonal), Invariant($"diagonal[{j}]"), diagonal[j].Widen(), "a number whose square is neither zero nor infinite");
            }
        }

        isUniform = areEqual || inner.Has(FunctionTraits.DiagonalSteps) ? areEqual : throw new ArgumentException(NeedsDiagonalSteps(), nameof(diagonal));
        diagonal.CopyTo(this.diagonal);
        Vectors<T>.Multiply(diagonal, diagonal, squares);
    }

    private protected override int Room(int dimension) => inner.ScratchLength(dimension, rows: 1);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, x.Length);
        Vectors<T>.Multiply(x, diagonal, u);
        return inner.Value(u, 0, scratch);
    }

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        if (!isUniform && !inner.Has(FunctionTraits.DiagonalSteps))
        {
            throw new InvalidOperationException(NeedsDiagonalSteps());
        }

        Span<T> u = RuleMath<T>.Take(ref scratch, v.Length), p = RuleMath<T>.Take(ref scratch, v.Length), spare = RuleMath<T>.Take(ref scratch, v.Length);
        Span<T> scaled = spare[..(isUniform ? steps.Length : v.Length)];
        if (steps.Length > 1)
        {
            Vectors<T>.Multiply(steps, squares, scaled);
        }
        else
        {
            // A projection depends on the ratios of the steps, which a step of zero would lose.
            Vectors<T>.Scale(IsSet ? T.One : T.IsZero(steps[0]) && !inner.Has(FunctionTraits.Separable) ? RuleMath<T>.TinyStep : steps[0], squares.AsSpan(0, scaled.Length), scaled);
        }

        Vectors<T>.Multiply(v, diagonal, u);
        inner.Prox(u, scaled, p, scratch);
        TensorPrimitives.Divide(p, diagonal, spare);
        RuleMath<T>.KeepUnmoved(u, p, v, spare, result);
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, y.Length);
        TensorPrimitives.Divide(y, diagonal, u);
        return inner.Conjugate(u, 0, scratch);
    }

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, direction.Length);
        Vectors<T>.Multiply(direction, diagonal, u);
        return inner.Slope(u, scratch);
    }

    private protected override void Narrow(double level, Span<double> lower, Span<double> upper)
    {
        using LevelBox box = LevelBox.Of(inner.Function, level, lower.Length);
        for (int j = 0; j < lower.Length; j++)
        {
            double d = diagonal[j].Widen();
            Sublevel.Narrow(lower, upper, j, (d > 0 ? box.Lower : box.Upper)[j] / d, (d > 0 ? box.Upper : box.Lower)[j] / d);
        }
    }

    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        bool hasSizes = inner.Function.InnerSizes(lengths, forces);
        for (int j = 0; j < lengths.Length && hasSizes; j++)
        {
            (lengths[j], forces[j]) = (lengths[j] / T.Abs(diagonal[j]), forces[j] * T.Abs(diagonal[j]));
        }

        return hasSizes;
    }

    private string NeedsDiagonalSteps() => $"{Name}: diagonal has entries of different sizes, and {Require.NameOf(inner.Function)} does not take diagonal steps.";
}
