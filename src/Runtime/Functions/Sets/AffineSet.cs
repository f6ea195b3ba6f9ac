using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>The constraint Ax = b. Rows may depend on each other, as long as they do not contradict each other. With no rows, every x meets it.</summary>
/// <remarks>
/// The constructor has Math.NET decompose A, densely and in double, with each row scaled to length 1. Rows that are dependent to
/// within the rounding of <typeparamref name="T"/> count as dependent. For a large sparse A, put a <see cref="Point{T}"/> on a map instead.
/// </remarks>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class AffineSet<T> : IProxFunction<T>, ILinearRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "AffineSet";

    // Each round gains nearly all the digits of T, so these span every exponent.
    private const int MostRounds = 48;

    private readonly T[] a;
    private readonly int columns;
    private readonly double[] rowLengths;
    private readonly double negligible;

    // With rows of length 1, A = Σ singular[k]·left[k]·basis[k]′. The set is where ⟨basis[k], x⟩ = levels[k] for every k.
    private readonly double[] singular;
    private readonly AlignedBuffer<double> left;
    private readonly AlignedBuffer<T> basis;
    private readonly double[] levels;

    // Room for the setter, which must test a target before it changes anything.
    private readonly double[] newLevels;
    private readonly double[] unexplained;

    /// <summary>Copies A and b.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or the equations have no solution.</exception>
    public AffineSet(T[,] a, ReadOnlySpan<T> b)
    {
        Scalar.RequireSupported<T>();
        this.a = MatrixArgument.Rows(a, Name).ToArray();
        int rows = a.GetLength(0);
        (columns, rowLengths, unexplained) = (a.GetLength(1), new double[rows], new double[rows]);

        // Scaling a row leaves the set alone, and keeps a short one from being mistaken for rounding.
        double[] unit = Copies.Widen<T>(this.a);
        for (int r = 0; r < rows; r++)
        {
            Span<double> row = unit.AsSpan(r * columns, columns);
            rowLengths[r] = Math.Min(Vectors<double>.Norm(row), double.MaxValue);
            foreach (ref double entry in row)
            {
                entry = entry == 0 ? 0 : entry / rowLengths[r];
            }
        }

        SingularValues svd = SingularValues.Of<double>(unit, rows, columns, withVectors: true)
            ?? throw new ArgumentException($"{Name}: a could not be decomposed.", nameof(a));
        double[] all = Array.ConvertAll(svd.Values, value => Math.ScaleB(value, svd.Exponent));

        // The rounding of the entries, and that of the decomposition. A wider limit would drop true equations in float.
        double limit = negligible = (2 * Scalar.Epsilon<T>() * Math.Sqrt(rows)) + (4 * Scalar.Epsilon<double>() * Math.Max(rows, columns) * all.FirstOrDefault());
        singular = Array.FindAll(all, value => value > limit);
        (left, basis, levels, newLevels) = (new(singular.Length, rows), new(singular.Length, columns), new double[singular.Length], new double[singular.Length]);
        for (int k = 0; k < singular.Length; k++)
        {
            svd.Left(k).CopyTo(left[k]);
            Scalar.Narrow(svd.Right(k), basis[k]);
        }

        SetTarget(b);
    }

    /// <summary>Copies A and b. A sparse A is made dense, up to 100,000,000 entries.</summary>
    /// <exception cref="ArgumentException">A is too large, the sizes disagree, an entry is not finite, or the equations have no solution.</exception>
    public AffineSet(Matrix<T> a, ReadOnlySpan<T> b)
        : this(MatrixArgument.ToArray(a, Name, "Put a Point on the map A instead, which stays sparse."), b)
    {
    }

    /// <inheritdoc/>
    public int? Dimension => columns;

    bool IProxFunction<T>.IsConstraint => true;

    int ILinearRows<T>.RowCount => rowLengths.Length;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.KnownConjugate | (levels.AsSpan().ContainsAnyExcept(0) ? FunctionTraits.None : FunctionTraits.Homogeneous);

    /// <summary>Replaces b in place.</summary>
    /// <exception cref="ArgumentException">The length is wrong, an entry is not finite, or the equations would have no solution.</exception>
    [MethodImpl(LaneLoop.Hot)]
    public void SetTarget(ReadOnlySpan<T> b)
    {
        Require.FiniteOrEmpty(b, rowLengths.Length, Name);
        for (int r = 0; r < b.Length; r++)
        {
            unexplained[r] = T.IsZero(b[r]) ? 0 : b[r].Widen() / rowLengths[r];
            if (!T.IsFinite(Scalar.From<T>(unexplained[r])))
            {
                throw Contradiction(b, r);
            }
        }

        double size = Vectors<double>.Norm(unexplained);
        for (int k = 0; k < singular.Length; k++)
        {
            double part = Vectors<double>.Dot(left[k], unexplained);
            Vectors<double>.AddScaled(unexplained, -part, left[k], unexplained);
            newLevels[k] = part / singular[k];
        }

        if (singular.Length < b.Length && !(Vectors<double>.Norm(unexplained) <= 4 * negligible * Math.Max(size, Vectors<double>.Norm(newLevels))))
        {
            throw Contradiction(b, System.Numerics.Tensors.TensorPrimitives.IndexOfMaxMagnitude<double>(unexplained));
        }

        newLevels.CopyTo(levels, 0);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Membership<T>.Value(this, x, scratch);
    }

    /// <inheritdoc/>
    [MethodImpl(LaneLoop.Hot)]
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);

        // A set that is one point owes nothing to v but its NaN.
        Vectors<T>.Scale(levels.Length == columns ? T.Zero : T.One, v, result);

        // A long move leaves rounding that is large beside the result, and projecting again removes it.
        for (int round = 0; round < MostRounds; round++)
        {
            double longest = 0;
            for (int k = 0; k < levels.Length; k++)
            {
                double move = levels[k] - Vectors<T>.Dot(basis[k], result);
                Vectors<T>.AddScaled(result, Scalar.From<T>(move), basis[k], result);
                longest = Math.Max(longest, Math.Abs(move));
            }

            if (!(longest > Vectors<T>.Norm(result)))
            {
                break;
            }
        }
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        for (int first = 0; first < a.Length; first += columns)
        {
            if (Membership<T>.Rate(a.AsSpan(first, columns), direction) != 0)
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        Span<T> rest = Require.Scratch(scratch, columns)[..columns];
        y.CopyTo(rest);
        double value = 0;
        for (int k = 0; k < levels.Length; k++)
        {
            double part = Vectors<T>.Dot(basis[k], rest);
            Vectors<T>.AddScaled(rest, Scalar.From<T>(-part), basis[k], rest);
            value += part * levels[k];
        }

        return Membership<T>.IsRounding(Vectors<T>.Norm(rest), y) ? value : double.PositiveInfinity;
    }

    ReadOnlySpan<T> ILinearRows<T>.Row(int row) => a.AsSpan(row * columns, columns);

    // From the decomposition and not from b, whose dependent rows may contradict each other by rounding.
    (double Lower, double Upper) ILinearRows<T>.Limits(int row)
    {
        double level = 0;
        for (int k = 0; k < levels.Length; k++)
        {
            level += left[k][row] * singular[k] * levels[k];
        }

        double slack = 4 * negligible * Vectors<double>.Norm(levels);
        return (rowLengths[row] * (level - slack), rowLengths[row] * (level + slack));
    }

    private static ArgumentException Contradiction(ReadOnlySpan<T> b, int row) =>
        new(Invariant($"{Name}: b[{row}] is {b[row]}; the equations are inconsistent, as no x meets row {row} together with the others."), nameof(b));
}
