using static System.FormattableString;

namespace Spingarn;

/// <summary>The constraint 0 ≤ x ≤ cap, Σx = total, with one cap or one for each coordinate.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class CappedSimplex<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "CappedSimplex";

    private Coefficients<T> caps;
    private T total;

    // The sum of the caps, once there is a dimension.
    private double capacity = double.PositiveInfinity;

    /// <summary>One cap for a vector of any length at which the caps reach the total. A shorter vector is refused.</summary>
    /// <exception cref="ArgumentException">The cap or the total is negative or not finite.</exception>
    public CappedSimplex(double cap, double total = 1)
    {
        Scalar.RequireSupported<T>();
        caps = new(Require.NonNegative<T>(cap, Name));
        Total = total;
    }

    /// <summary>Copies one cap for each coordinate.</summary>
    /// <exception cref="ArgumentException">A cap or the total is negative or not finite, or the caps sum to less than the total.</exception>
    public CappedSimplex(ReadOnlySpan<T> cap, double total = 1)
        : this(0, total) => SetCap(cap);

    /// <summary>The sum of the coordinates, which is neither negative nor above the sum of the caps.</summary>
    public double Total
    {
        get => total.Widen();
        set
        {
            T converted = Require.NonNegative<T>(value, Name, nameof(total));
            RequireRoom(capacity, converted.Widen(), nameof(total));
            total = converted;
        }
    }

    /// <inheritdoc/>
    public int? Dimension { get; private set; }

    bool IProxFunction<T>.IsConstraint => true;

    double? IProxFunction<T>.SimplexTotal => Total;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.KnownConjugate;

    /// <summary>Gives every coordinate this cap, in place.</summary>
    public void SetCap(double cap)
    {
        T converted = Require.NonNegative<T>(cap, Name);
        capacity = RequireRoom(Dimension * converted.Widen() ?? double.PositiveInfinity, Total, nameof(cap));
        caps.Fill(converted);
    }

    /// <summary>Replaces the caps in place. A set that had one cap allocates once, and takes this dimension.</summary>
    public void SetCap(ReadOnlySpan<T> cap)
    {
        Require.NonNegative(cap, Dimension, Name);
        RunTotals sum = default;
        foreach (T entry in cap)
        {
            sum = sum.Add(0, Math.Min(entry.Widen(), double.MaxValue / int.MaxValue));
        }

        capacity = RequireRoom(sum.Sum + sum.SumError, Total, nameof(cap));
        (caps, Dimension) = (caps.With(cap), cap.Length);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        RequireLength(x.Length, nameof(x));
        return Indicator.Value(this, x, scratch);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Project(v, new(T.One), result);
    }

    int IFunction<T>.ScratchLength(int dimension) => checked(2 * dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) => Project(v, new(steps), result);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => direction.ContainsAnyExcept(T.Zero) ? double.PositiveInfinity : 0;

    // The best point fills the coordinates to their caps, from the largest y down.
    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        RequireLength(y.Length, nameof(y));
        scratch = Require.Scratch(scratch, 2 * y.Length);
        Span<T> prices = scratch[..y.Length], amounts = scratch.Slice(y.Length, y.Length);
        for (int j = 0; j < y.Length; j++)
        {
            (prices[j], amounts[j]) = (y[j], caps[j]);
        }

        prices.Sort(amounts);
        double sum = 0, left = Total;
        for (int j = y.Length - 1; j >= 0; j--)
        {
            double amount = Math.Min(left, amounts[j].Widen());
            (sum, left) = (sum + (amount * prices[j].Widen()), left - amount);
        }

        return sum;
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        RequireLength(lower.Length, nameof(lower));
        for (int j = 0; j < lower.Length; j++)
        {
            Sublevel.Narrow(lower, upper, j, 0, Math.Min(Total, caps[j].Widen()));
        }
    }

    // Caps of total/n may fall short by rounding.
    private static double RequireRoom(double capacity, double total, string name) => capacity >= total * (1 - (2 * Scalar.Epsilon<T>())) ? capacity
        : throw new ArgumentException(Invariant($"{Name}: {name} leaves the set empty; the caps sum to {capacity}, and the total is {total}."), name);

    private void RequireLength(int length, string name)
    {
        Require.NotEmpty(length, Name, name);
        Require.Length(length, Dimension, Name, name);
        RequireRoom(Dimension is null ? length * caps[0].Widen() : capacity, Total, name);
    }

    private void Project(ReadOnlySpan<T> v, Operand<T> steps, Span<T> result)
    {
        RequireLength(v.Length, nameof(v));
        FixedSum<T>.Project(v, steps, new(T.Zero), Dimension is null ? new(caps[0]) : new(caps.Values), Total, result);
    }
}
