using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>weight·Σ log(1 + exp(−label·a′x)) over the rows a of A, with labels ±1.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Logistic<T> : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Logistic";

    // The second derivative of log(1 + exp(−z)) is largest at zero.
    private const double LargestCurvature = 0.25;

    private readonly DataMatrix<T> a;
    private readonly T[] labels;
    private T weight;

    /// <summary>Copies A and the labels.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, a label is not ±1, or the weight is negative.</exception>
    public Logistic(T[,] a, ReadOnlySpan<T> labels, double weight = 1)
    {
        this.a = MatrixArgument.Data(a, Name);
        this.labels = new T[this.a.Rows];
        SetLabels(labels);
        Weight = weight;
    }

    /// <inheritdoc cref="Logistic{T}(T[,], ReadOnlySpan{T}, double)"/>
    public Logistic(Matrix<T> a, ReadOnlySpan<T> labels, double weight = 1)
        : this(MatrixArgument.ToArray(a), labels, weight)
    {
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    /// <inheritdoc/>
    public int? Dimension => a.Columns;

    /// <summary>An upper bound on weight·‖A‖²/4, worked out on first use.</summary>
    public double? Lipschitz => Weight * LargestCurvature * a.SquaredNormBound;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.KnownCurvature | FunctionTraits.NonNegative;

    private int Room => (3 * a.PaddedRows) + a.ScratchLength;

    /// <summary>Replaces the labels in place.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SetLabels(ReadOnlySpan<T> labels)
    {
        Require.Length(labels.Length, a.Rows, Name, nameof(labels));
        for (int r = 0; r < labels.Length; r++)
        {
            if (T.Abs(labels[r]) != T.One)
            {
                throw Require.Invalid(Name, nameof(labels), Invariant($"labels[{r}]"), labels[r].Widen(), "1 or -1");
            }
        }

        labels.CopyTo(this.labels);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Evaluate(x, [], scratch, wantsValue: true);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Evaluate(x, gradient, scratch, wantsValue: false);
    }

    double ISmoothFunction<T>.ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        return Evaluate(x, gradient, scratch, wantsValue: true);
    }

    int IFunction<T>.ScratchLength(int dimension) => Room;

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) =>
        Vectors<T>.AddScaled(diagonal, Scalar.From<T>(Weight * LargestCurvature), a.SquaredColumnNorms, diagonal);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        double slope = 0;
        for (int r = 0; r < a.Rows; r++)
        {
            slope += Math.Max(0, -labels[r].Widen() * a.RowTimes(r, direction));
        }

        return Weight * slope;
    }

    // With the margin z and e = exp(−|z|), which cannot overflow, the loss is max(−z, 0) + log(1 + e).
    [MethodImpl(LaneLoop.Hot)]
    private double Evaluate(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch, bool wantsValue)
    {
        scratch = Require.Scratch(scratch, Room);
        Span<T> z = scratch[..a.Rows], e = scratch.Slice(a.PaddedRows, a.Rows), rest = scratch[(3 * a.PaddedRows)..];
        a.Multiply(x, scratch, rest);
        Vectors<T>.Multiply(z, labels, z);
        LaneLoop.Map(default(Decay), z, z, e);

        double value = wantsValue ? Weight * (LaneLoop.Sum(default(Shortfall), z, z) + SumOfLogarithms(e, scratch.Slice(2 * a.PaddedRows, a.Rows))) : 0;
        if (!gradient.IsEmpty)
        {
            LaneLoop.Map(new Slope(weight), z, e, z);
            Vectors<T>.Multiply(z, labels, z);
            a.MultiplyTransposed(scratch, gradient, rest);
        }

        return value;
    }

    // Σ log(1 + e) as the logarithms of products of 64 factors, none above 2, which saves nearly all the logarithms.
    [MethodImpl(LaneLoop.Hot)]
    private static double SumOfLogarithms(ReadOnlySpan<T> e, Span<T> scratch)
    {
        double sum = 0;
        for (int round = 0; round < 6 && e.Length > 1; round++)
        {
            int half = e.Length / 2;
            sum += e.Length > 2 * half ? LogOfOnePlus(e[^1].Widen()) : 0;
            LaneLoop.Map(default(Compound), e[..half], e[half..], scratch);
            e = scratch[..half];
        }

        foreach (T product in e)
        {
            sum += LogOfOnePlus(product.Widen());
        }

        return sum;
    }

    // The second part is what rounding 1 + x loses: all of the loss when the fit is good.
    private static double LogOfOnePlus(double x) => Math.Log(1 + x) + ((x - (1 + x - 1)) / (1 + x));

    // exp(−|z|), kept a normal number: subnormal ones are slow, and add nothing here.
    private readonly struct Decay : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes limit = TLanes.Broadcast(Scalar.From<T>(typeof(T) == typeof(double) ? 600 : 70));
            return Elementary<T, TLanes>.Exp(-TLanes.IfLess(limit, TLanes.Abs(a), limit, TLanes.Abs(a)));
        }
    }

    // max(−z, 0).
    private readonly struct Shortfall : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Max(-a, default);
    }

    // (1 + a)(1 + b) − 1, without the cancellation.
    private readonly struct Compound : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.MultiplyAdd(a, b, a + b);
    }

    private readonly struct Slope(T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes one = TLanes.Broadcast(T.One);
            return TLanes.Broadcast(-weight) * TLanes.IfLess(a, default, one, b) / (one + b);
        }
    }
}
