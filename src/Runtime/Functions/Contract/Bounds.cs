using System.ComponentModel;
using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// A constraint that gives each coordinate an interval. Solvers merge it with other terms, inline it, and settle its active
/// set exactly. Derive from it, and call <see cref="Limit(double, double)"/>, for a set of your own that is a box.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class Bounds<T> : IProxFunction<T>, IInlineProx<Bounds<T>.Kernel>, IInlineBounds
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Coefficients<T> lower;
    private Coefficients<T> upper;

    /// <summary>Starts with no bounds.</summary>
    protected Bounds()
    {
        Scalar.RequireSupported<T>();
        (lower, upper, Name) = (new(T.NegativeInfinity), new(T.PositiveInfinity), Require.NameOf(this));
    }

    /// <inheritdoc/>
    public int? Dimension { get; private set; }

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Separable | FunctionTraits.KnownConjugate | OwnTraits;

    Kernel IInlineProx<Kernel>.Kernel => new(lower, upper);

    /// <summary>Whether all coordinates have the same bounds.</summary>
    internal bool IsUniform => Dimension == 0 || (lower.AreEqual(Dimension ?? 1) && upper.AreEqual(Dimension ?? 1));

    /// <summary>What errors call the set.</summary>
    private protected string Name { get; }

    /// <summary>What it promises besides.</summary>
    private protected virtual FunctionTraits OwnTraits => FunctionTraits.None;

    /// <summary>Gives every coordinate these bounds, in place.</summary>
    protected void Limit(double lower, double upper)
    {
        (T low, T high) = (Scalar.From<T>(lower), Scalar.From<T>(upper));
        RequireInterval(low, high, index: null);
        this.lower.Fill(low);
        this.upper.Fill(high);
    }

    /// <summary>Replaces the bounds in place. A set that had two scalars allocates once, and takes this dimension.</summary>
    [MethodImpl(LaneLoop.Hot)]
    protected void Limit(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        Require.Length(lower.Length, Dimension, Name, nameof(lower));
        Require.Length(upper.Length, lower.Length, Name, nameof(upper));
        for (int j = LaneLoop.Sum(default(Faults), lower, upper) == 0 ? lower.Length : 0; j < lower.Length; j++)
        {
            RequireInterval(lower[j], upper[j], j);
        }

        (this.lower, this.upper) = (this.lower.With(lower), this.upper.With(upper));
        Dimension = lower.Length;
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Indicator.Value(this, x, scratch);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Separable<T>.Prox(new Kernel(lower, upper), v, step, result);
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Separable<T>.Prox(new Kernel(lower, upper), v, T.One, result);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        for (int j = 0; j < direction.Length; j++)
        {
            if (!T.IsZero(direction[j]) && T.IsFinite(direction[j] > T.Zero ? upper[j] : lower[j]))
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double sum = 0;
        for (int j = 0; j < y.Length; j++)
        {
            sum += T.IsZero(y[j]) ? 0 : y[j].Widen() * BoundToward(j, y[j].Widen()).Widen();
        }

        return sum;
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            Sublevel.Narrow(lower, upper, j, this.lower[j].Widen(), this.upper[j].Widen());
        }
    }

    /// <summary>Replaces the bounds in place, with one number for all coordinates on one side.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private protected void Limit(ReadOnlySpan<T> each, double common, bool isCommonLower)
    {
        T bound = Scalar.From<T>(common);
        Require.Length(each.Length, Dimension, Name, isCommonLower ? nameof(upper) : nameof(lower));
        for (int j = 0; j < each.Length; j++)
        {
            RequireInterval(isCommonLower ? bound : each[j], isCommonLower ? each[j] : bound, j);
        }

        // Both sides get an entry for each coordinate, so that no later update allocates.
        (lower, upper) = (lower.With(each), upper.With(each));
        (isCommonLower ? lower : upper).Fill(bound);
        Dimension = each.Length;
    }

    /// <summary>Writes the bounds of as many coordinates as the spans have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CopyBounds(Span<double> lower, Span<double> upper)
    {
        this.lower.CopyTo(lower);
        this.upper.CopyTo(upper);
    }

    /// <summary>The upper bound of a coordinate for a positive direction, and otherwise the lower.</summary>
    internal T BoundToward(int j, double direction) => direction > 0 ? upper[j] : lower[j];

    /// <summary>Whether a coordinate is within its bounds, and s is in the normal cone there, exactly.</summary>
    internal bool HasNormal(int j, T x, double s) => s == 0 ? lower[j] <= x && x <= upper[j] : x == BoundToward(j, s);

    /// <summary>Narrows other bounds to their intersection with these, which may be empty.</summary>
    internal void Intersect(Span<T> lower, Span<T> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            (lower[j], upper[j]) = (T.Max(lower[j], this.lower[j]), T.Min(upper[j], this.upper[j]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequireInterval(T lower, T upper, int? index)
    {
        if (!(lower <= upper && lower < T.PositiveInfinity && upper > T.NegativeInfinity))
        {
            throw NotAnInterval(lower, upper, index);
        }
    }

    private ArgumentException NotAnInterval(T lower, T upper, int? index)
    {
        string at = index is null ? "" : Invariant($"[{index}]");
        string fault = lower > upper ? "the lower bound is above the upper" : "no number lies between them";
        return new(Invariant($"{Name}: lower{at} is {lower} and upper{at} is {upper}; {fault}."), T.IsNaN(upper) ? nameof(upper) : nameof(lower));
    }

    // Zero for two bounds that have a number between them. Equal infinities give NaN, as NaN does.
    private readonly struct Faults : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.IfAtMost(default, b - a, default, TLanes.Broadcast(T.One));
    }

    /// <summary>The formula, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>
    {
        private readonly Coefficients<T> lower;
        private readonly Coefficients<T> upper;

        internal Kernel(Coefficients<T> lower, Coefficients<T> upper) => (this.lower, this.upper) = (lower, upper);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Min(upper.Load<TLanes>(j), TLanes.Max(lower.Load<TLanes>(j), v));
    }
}
