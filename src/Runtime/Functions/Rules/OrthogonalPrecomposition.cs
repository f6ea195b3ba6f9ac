using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>f(Q·x), for a matrix whose rows are orthogonal and of one length: QQ′ = ν·I. It may have fewer rows than columns.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class OrthogonalPrecomposition<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;
    private readonly DataMatrix<T> q;
    private readonly double nu;

    /// <summary>Keeps the function and copies the matrix.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, QQ′ is not a positive multiple of the identity to rounding, or the function's dimension is not the number of rows.</exception>
    public OrthogonalPrecomposition(IProxFunction<T> function, T[,] q)
    {
        inner = new(function);
        MatrixArgument.Entries(q, Name);
        (int rows, int columns) = (q.GetLength(0), q.GetLength(1));
        if (rows != (function.Dimension ?? rows))
        {
            throw new ArgumentException(Invariant($"{Name}: q has {rows} rows; it must have {function.Dimension}."), nameof(q));
        }

        Matrix<double> wide = Matrix<double>.Build.Dense(rows, columns, (r, c) => q[r, c].Widen()), gram = wide.TransposeAndMultiply(wide);
        nu = gram.Trace() / rows;
        if (!T.IsNormal(Scalar.From<T>(nu)))
        {
            throw Require.Invalid(Name, nameof(q), "q's mean squared row length", nu, "positive and finite");
        }

        Matrix<double> error = (gram / nu) - Matrix<double>.Build.DenseIdentity(rows);
        foreach ((int r, int c, double entry) in error.EnumerateIndexed())
        {
            if (!(Math.Abs(entry) <= 64 * Scalar.Epsilon<T>() * Math.Sqrt(columns)))
            {
                throw new ArgumentException(Invariant($"{Name}: q has rows {r} and {c} with the product {gram[r, c]}; it must be {(r == c ? nu : 0)}."), nameof(q));
            }
        }

        // One Newton step removes the error that was just allowed, which would otherwise be the error of every prox.
        this.q = new(Array.ConvertAll((wide - (error * wide / 2)).ToRowMajorArray(), Scalar.From<T>), rows, columns);
    }

    /// <inheritdoc cref="OrthogonalPrecomposition{T}(IProxFunction{T}, T[,])"/>
    public OrthogonalPrecomposition(IProxFunction<T> function, Matrix<T> q)
        : this(function, MatrixArgument.ToArray(q, nameof(OrthogonalPrecomposition<T>), "Apply the function to Q as a map."))
    {
    }

    /// <inheritdoc/>
    public override int? Dimension => q.Columns;

    private protected override bool IsSet => inner.IsConstraint;

    private protected override FunctionTraits Promises => inner.Traits & ~FunctionTraits.Separable;

    private bool IsSquare => q.Rows == q.Columns;

    private T InverseNu => Scalar.From<T>(1 / nu);

    private protected override int Room(int dimension) => (3 * Scalar.Padded<T>(dimension)) + inner.ScratchLength(q.Rows, rows: 1);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch) => inner.Value(Image(x, ref scratch), Math.Sqrt(nu) * Vectors<T>.Norm(x), scratch);

    // The result is the point nearest to v whose image is the inner prox.
    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> u = Image(v, ref scratch), p = inner.Prox(u, IsSet ? T.One : Scalar.From<T>(nu) * steps[0], ref scratch);
        v.CopyTo(result);
        if (Vectors<T>.Distance(u, p) == 0)
        {
            return;
        }

        if (IsSquare)
        {
            result.Clear();
            AddPreimage(p, InverseNu, result, scratch);
            return;
        }

        // A move that is longer than its result leaves the image off by more than the result's rounding, so it is repeated.
        for (int pass = 0; pass < RuleMath<T>.MostPasses; pass++)
        {
            Span<T> rest = scratch, miss = pass == 0 ? u : Image(result, ref rest);
            Vectors<T>.AddScaled(p, T.NegativeOne, miss, miss);
            if (!(AddPreimage(miss, InverseNu, result, rest) > Vectors<T>.Norm(result)))
            {
                return;
            }
        }
    }

    // It is finite only where y = Q′u, and then f*(u).
    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Span<T> u = Image(y, ref scratch), outside = RuleMath<T>.Take(ref scratch, y.Length);
        Vectors<T>.Scale(InverseNu, u, u);
        y.CopyTo(outside);
        AddPreimage(u, T.NegativeOne, outside, scratch);
        return IsSquare || RuleMath<T>.IsRounding(Vectors<T>.Norm(outside), Vectors<T>.Norm(y), y.Length) ? inner.Conjugate(u, Vectors<T>.Norm(u), scratch) : double.PositiveInfinity;
    }

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, q.Rows);
        for (int r = 0; r < u.Length; r++)
        {
            u[r] = Scalar.From<T>(q.RowTimes(r, direction));
        }

        return inner.Slope(u, scratch);
    }

    // With fewer rows than columns there are free directions.
    private protected override void Narrow(double level, Span<double> lower, Span<double> upper)
    {
        using LevelBox box = LevelBox.Of(inner.Function, level, q.Rows);
        for (int j = 0; j < lower.Length && IsSquare; j++)
        {
            double from = 0, to = 0;
            for (int r = 0; r < q.Rows; r++)
            {
                double entry = q.At(r, j) / nu;
                from += entry == 0 ? 0 : entry * (entry > 0 ? box.Lower : box.Upper)[r];
                to += entry == 0 ? 0 : entry * (entry > 0 ? box.Upper : box.Lower)[r];
            }

            Sublevel.Narrow(lower, upper, j, from, to);
        }
    }

    // The matrix can bring the rounding of every row to any coordinate.
    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        if (!inner.Function.InnerSizes(lengths[..q.Rows], forces[..q.Rows]))
        {
            return false;
        }

        lengths.Fill(Scalar.From<T>(Vectors<T>.LargestMagnitude(lengths[..q.Rows]) / Math.Sqrt(nu)));
        forces.Fill(Scalar.From<T>(Vectors<T>.LargestMagnitude(forces[..q.Rows]) * Math.Sqrt(nu)));
        return true;
    }

    // Q·x, in a row that this cuts off the scratch.
    private Span<T> Image(ReadOnlySpan<T> x, scoped ref Span<T> scratch)
    {
        Span<T> padded = RuleMath<T>.Take(ref scratch, q.PaddedRows);
        q.Multiply(x, padded, scratch);
        return padded[..q.Rows];
    }

    // Adds factor·Q′u, and returns the length of that.
    private double AddPreimage(ReadOnlySpan<T> u, T factor, Span<T> sum, Span<T> scratch)
    {
        Span<T> padded = RuleMath<T>.Take(ref scratch, q.PaddedRows), move = RuleMath<T>.Take(ref scratch, sum.Length);
        padded.Clear();
        Vectors<T>.Scale(factor, u, padded);
        q.MultiplyTransposed(padded, move, scratch);
        Vectors<T>.AddScaled(sum, T.One, move, sum);
        return Vectors<T>.Norm(move);
    }
}
