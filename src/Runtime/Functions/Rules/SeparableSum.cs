using static System.FormattableString;

namespace Spingarn;

/// <summary>Σ f_k(x[slice_k]), over slices that do not overlap. The rest of x is free.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SeparableSum<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly (Wrapped<T> Inner, Range Slice)[] parts;
    private readonly List<Range> free = [];

    /// <summary>Keeps the functions. A smooth term takes a slice as a map instead: <c>AddSmooth(f, LinearMap.Slice(…))</c>.</summary>
    /// <param name="dimension">The length of x.</param>
    /// <param name="parts">Each function with its slice, in any order.</param>
    /// <exception cref="ArgumentException">There are no parts, or a slice is empty, lies outside x, overlaps another or does not fit its function.</exception>
    public SeparableSum(int dimension, params (IProxFunction<T> Function, Range Slice)[] parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        Require.NotEmpty(parts.Length, Name, nameof(parts));
        Dimension = dimension > 0 ? dimension : throw Require.Invalid(Name, nameof(dimension), nameof(dimension), dimension, "positive");
        this.parts = [.. parts.Select(part => (new Wrapped<T>(part.Function, nameof(parts)), part.Slice))];
        int reached = 0;
        foreach (int k in Enumerable.Range(0, parts.Length).OrderBy(k => parts[k].Slice.Start.GetOffset(dimension)))
        {
            (int start, int end, int? needed) = (parts[k].Slice.Start.GetOffset(dimension), parts[k].Slice.End.GetOffset(dimension), parts[k].Function.Dimension);
            string? fault = start < 0 || end > dimension ? Invariant($"lies outside the {dimension} entries of x")
                : end <= start ? "is empty"
                : start < reached ? "overlaps another"
                : end - start != (needed ?? end - start) ? Invariant($"must have the {needed} entries that {Require.NameOf(parts[k].Function)} needs") : null;
            if (fault is not null)
            {
                throw new ArgumentException(Invariant($"{Name}: parts[{k}] has the slice {parts[k].Slice}, which {fault}."), nameof(parts));
            }

            free.Add(reached..start);
            reached = end;
        }

        free.Add(reached..dimension);
    }

    /// <inheritdoc/>
    public override int? Dimension { get; }

    private protected override bool IsSet => Array.TrueForAll(parts, static part => part.Inner.IsConstraint);

    private protected override FunctionTraits Promises
    {
        get
        {
            FunctionTraits common = ~FunctionTraits.None;
            foreach ((Wrapped<T> inner, _) in parts)
            {
                common &= inner.Traits;
            }

            return common;
        }
    }

    private protected override int Room(int dimension)
    {
        int most = 0;
        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            most = Math.Max(most, inner.ScratchLength(slice.GetOffsetAndLength(Dimension.GetValueOrDefault()).Length, rows: 0));
        }

        return most;
    }

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch)
    {
        double sum = 0;
        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            sum += inner.Function.Value(x[slice], scratch);
        }

        return sum;
    }

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        v.CopyTo(result);
        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            Span<T> rest = scratch, own = result[slice], u = RuleMath<T>.Take(ref rest, own.Length);
            own.CopyTo(u);
            inner.Prox(u, steps.Length > 1 ? steps[slice] : steps, own, rest);
        }
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        double sum = 0;
        foreach (Range slice in free)
        {
            sum += Vectors<T>.Norm(y[slice]) == 0 ? 0 : double.PositiveInfinity;
        }

        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            sum += inner.Conjugate(y[slice], 0, scratch);
        }

        return sum;
    }

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        double? sum = 0;
        double size = 0;
        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            double? slope = inner.Slope(direction[slice], scratch);
            if (slope == double.PositiveInfinity)
            {
                return slope;
            }

            (sum, size) = (sum + slope, size + Math.Abs(slope ?? 0));
        }

        return RuleMath<T>.NetSlope(sum, size);
    }

    // One part is at most the whole only if no other can be negative.
    private protected override void Narrow(double level, Span<double> lower, Span<double> upper)
    {
        level = this.Has(FunctionTraits.NonNegative) || parts.Length == 1 ? level : double.PositiveInfinity;
        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            inner.Function.Confine(level, lower[slice], upper[slice]);
        }
    }

    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        lengths.Clear();
        forces.Clear();
        bool hasSizes = false;
        foreach ((Wrapped<T> inner, Range slice) in parts)
        {
            hasSizes |= inner.Sizes(lengths[slice], forces[slice]);
        }

        return hasSizes;
    }
}
