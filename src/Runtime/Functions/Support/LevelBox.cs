using System.Buffers;

namespace Spingarn;

/// <summary>The box around a function's level set, for a rule to transform. Confining gets no scratch, so the memory is pooled.</summary>
internal readonly ref struct LevelBox
{
    private readonly double[] memory;

    private LevelBox(int length)
    {
        memory = ArrayPool<double>.Shared.Rent(2 * length);
        Lower = memory.AsSpan(0, length);
        Upper = memory.AsSpan(length, length);
    }

    public Span<double> Lower { get; }

    public Span<double> Upper { get; }

    public static LevelBox Of<T>(IFunction<T> function, double level, int length)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var box = new LevelBox(length);
        box.Lower.Fill(double.NegativeInfinity);
        box.Upper.Fill(double.PositiveInfinity);
        function.Confine(level, box.Lower, box.Upper);
        return box;
    }

    /// <summary>Narrows a box to a function's own, moved by a shift unless that is empty, and widened by a margin.</summary>
    public static void Confine<T>(IFunction<T> function, double level, ReadOnlySpan<T> shift, double margin, Span<double> lower, Span<double> upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The function starts from what is known already, since a bound on one coordinate can confine others.
        using var box = new LevelBox(lower.Length);
        double width = double.IsNaN(margin) ? double.PositiveInfinity : margin;
        for (int j = 0; j < lower.Length; j++)
        {
            double move = shift.IsEmpty ? 0 : shift[j].Widen();
            double Slack(double end) => width + (2 * Scalar.Epsilon<double>() * (Math.Abs(end) + Math.Abs(move)));
            box.Lower[j] = lower[j] - move - Slack(lower[j]);
            box.Upper[j] = upper[j] - move + Slack(upper[j]);
        }

        function.Confine(level, box.Lower, box.Upper);
        for (int j = 0; j < lower.Length; j++)
        {
            double move = shift.IsEmpty ? 0 : shift[j].Widen();
            Sublevel.Narrow(lower, upper, j, box.Lower[j] + move - margin, box.Upper[j] + move + margin);
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(memory);
}
