using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>weight·Σ|x[j+1] − x[j]|. The prox is exact, and takes time in proportion to the length.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class TotalVariation<T> : IProxFunction<T>, IDiagonalProx<T>, IRecession<T>, INonNegative
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "TotalVariation";

    private T weight;

    /// <summary>The penalty on a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public TotalVariation(double weight)
    {
        Scalar.RequireSupported<T>();
        Weight = weight;
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    bool IProxFunction<T>.IsConstraint => false;

    bool IDiagonalProx<T>.IsSeparable => false;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) =>
        x.Length < 2 ? 0 : Weight * LaneLoop.Sum(default(Jump), x[1..], x);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Denoise(v, new(T.One), Weight * step.Widen(), result, Require.Scratch(scratch, Room(v.Length)));
    }

    int IFunction<T>.ScratchLength(int dimension) => Room(dimension);

    void IDiagonalProx<T>.Prox(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Denoise(v, new(steps), Weight, result, scratch);

    double IRecession<T>.SlopeAtInfinity(ReadOnlySpan<T> direction) => Value(direction);

    private static int Room(int n) => checked(6 * n * (sizeof(double) / Unsafe.SizeOf<T>()));

    // Dynamic programming along the chain, always in double. The derivative of the least cost of x[0..j], as a function
    // of x[j], is piecewise linear and increasing. Passing to the next coordinate clips it to ±w, which only removes
    // and adds knots at its two ends. Where it was clipped gives the interval that the backward pass clamps x[j] to.
    [MethodImpl(LaneLoop.Hot)]
    private static void Denoise(ReadOnlySpan<T> v, Operand<T> steps, double w, Span<T> result, Span<T> scratch)
    {
        int n = v.Length;
        if (n < 2 || w == 0)
        {
            v.CopyTo(result);
            return;
        }

        // No dual exceeds this, so a larger weight gives the same constant answer and would only cost digits.
        double enough = 0, smallest = double.PositiveInfinity, largest = double.NegativeInfinity;
        for (int j = 0; j < n; j++)
        {
            enough += 1 / steps[j].Widen();
            (smallest, largest) = (Math.Min(smallest, v[j].Widen()), Math.Max(largest, v[j].Widen()));
        }

        w = Math.Min(w, enough * (largest - smallest));
        Span<double> memory = MemoryMarshal.Cast<T, double>(scratch);
        Span<double> knots = memory[..(2 * n)], bends = memory.Slice(2 * n, 2 * n), floors = memory.Slice(4 * n, n), ceilings = memory.Slice(5 * n, n);
        int first = n, last = n - 1;
        for (int j = 0; j < n; j++)
        {
            double stiffness = 1 / steps[j].Widen(), edge = j == 0 ? 0 : w, target = j == n - 1 ? 0 : w;

            // From the left, to where the derivative reaches −target. It is `value` at `at`, with slope `slope`.
            double at = v[j].Widen(), value = -edge, slope = stiffness;
            while (first <= last && value + (slope * (knots[first] - at)) < -target)
            {
                (value, at) = (value + (slope * (knots[first] - at)), knots[first]);
                slope = Math.Max(stiffness, slope + bends[first++]);
            }

            floors[j] = at + ((-target - value) / slope);
            double floorSlope = slope;

            // From the right, to where it reaches +target.
            (at, value, slope) = (v[j].Widen(), edge, stiffness);
            while (first <= last && value + (slope * (knots[last] - at)) > target)
            {
                (value, at) = (value + (slope * (knots[last] - at)), knots[last]);
                slope = Math.Max(stiffness, slope - bends[last--]);
            }

            ceilings[j] = Math.Max(floors[j], at + ((target - value) / slope));
            (first, last) = (first - 1, last + 1);
            (knots[first], bends[first]) = (floors[j], floorSlope);
            (knots[last], bends[last]) = (ceilings[j], -slope);
        }

        Span<double> x = floors;
        for (int j = n - 2; j >= 0; j--)
        {
            x[j] = x[j + 1] < floors[j] ? floors[j] : x[j + 1] > ceilings[j] ? ceilings[j] : x[j + 1];
        }

        // The knots carry rounding from all along the chain. Each flat piece has its level in closed form.
        for (int start = 0, end; start < n; start = end)
        {
            double level = x[start], pull = start == 0 ? 0 : Math.CopySign(w, x[start - 1] - level), mass = 0;
            for (end = start; end == start || (end < n && x[end] == level); end++)
            {
                pull += (v[end].Widen() - level) / steps[end].Widen();
                mass += 1 / steps[end].Widen();
            }

            pull += end == n ? 0 : Math.CopySign(w, x[end] - level);
            double refined = level + (pull / mass);

            // A jump that only rounding made has no sign to rely on; the level must stay on its side of both neighbours.
            bool keepsOrder = (start == 0 || Math.Abs(refined - level) < Math.Abs(x[start - 1] - level) / 2)
                && (end == n || Math.Abs(refined - level) < Math.Abs(x[end] - level) / 2);
            result[start..end].Fill(Scalar.From<T>(keepsOrder ? refined : level));
        }
    }

    private readonly struct Jump : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Abs(a - b);
    }
}
