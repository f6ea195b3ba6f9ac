namespace Spingarn;

/// <summary>The arithmetic that rules share. Their steps come as a span that has one entry for all coordinates, or one for each.</summary>
internal static class RuleMath<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A pass that mends a cancellation gains a factor of machine epsilon, so this many cross the range of T.</summary>
    public const int MostPasses = 40;

    /// <summary>A step under which a prox is the projection onto the domain. Unlike zero, it keeps ratios, and stays inside an open domain.</summary>
    public static T TinyStep => Scalar.From<T>(Scalar.Epsilon<T>() / Scalar.Huge<T>());

    /// <summary>Cuts a row off the scratch, and leaves the rest aligned.</summary>
    public static Span<T> Take(scoped ref Span<T> scratch, int length)
    {
        Span<T> row = scratch[..length];
        scratch = scratch[Scalar.Padded<T>(length)..];
        return row;
    }

    /// <summary>Whether a distance is only the rounding of vectors of this size and length.</summary>
    public static bool IsRounding(double distance, double size, int length) =>
        distance <= 8 * Scalar.Epsilon<T>() * Math.Sqrt(length) * size && double.IsFinite(distance);

    /// <summary>A sum of slopes, or zero where they cancel: what rounding leaves of a level direction must not pass for a descent.</summary>
    public static double? NetSlope(double? sum, double? parts) => sum is double net && double.IsFinite(net) && Math.Abs(net) <= Scalar.Cancellation<T>() * parts ? 0 : sum;

    /// <summary>result = a + factor·steps∘b.</summary>
    public static void AddSteps(ReadOnlySpan<T> a, T factor, ReadOnlySpan<T> steps, ReadOnlySpan<T> b, Span<T> result, Span<T> spare)
    {
        if (steps.Length > 1)
        {
            Vectors<T>.Multiply(steps, b, spare);
            Vectors<T>.AddScaled(a, factor, spare, result);
        }
        else
        {
            Vectors<T>.AddScaled(a, factor * steps[0], b, result);
        }
    }

    /// <summary>result = steps/(1 + weight·steps).</summary>
    public static void Damp(ReadOnlySpan<T> steps, T weight, Span<T> result) => LaneLoop.Map(new Damped(weight), steps, steps, result);

    /// <summary>result = a + factor·|b|.</summary>
    public static void AddSize(ReadOnlySpan<T> a, T factor, Coefficients<T> b, Span<T> result) => LaneLoop.Map(new SizeSum(factor, b), a, a, result);

    /// <summary>
    /// result = before == after ? original : changed. Undoing a change of variables rounds, so an entry that the inner prox left
    /// alone is taken from the original.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void KeepUnmoved(ReadOnlySpan<T> before, ReadOnlySpan<T> after, ReadOnlySpan<T> original, ReadOnlySpan<T> changed, Span<T> result)
    {
        int j = 0;
        for (; j <= result.Length - Vector<T>.Count; j += Vector<T>.Count)
        {
            Vector.ConditionalSelect(Vector.Equals(new Vector<T>(before[j..]), new Vector<T>(after[j..])), new Vector<T>(original[j..]), new Vector<T>(changed[j..])).CopyTo(result[j..]);
        }

        for (; j < result.Length; j++)
        {
            result[j] = before[j] == after[j] ? original[j] : changed[j];
        }
    }

    private readonly struct Damped(T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => a / TLanes.MultiplyAdd(TLanes.Broadcast(weight), a, TLanes.Broadcast(T.One));
    }

    private readonly struct SizeSum(T factor, Coefficients<T> values) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.MultiplyAdd(TLanes.Broadcast(factor), TLanes.Abs(values.Load<TLanes>(j)), a);
    }
}
