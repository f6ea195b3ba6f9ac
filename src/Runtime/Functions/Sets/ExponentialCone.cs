namespace Spingarn;

/// <summary>
/// The constraint s·exp(r/s) ≤ t, s &gt; 0, with its limit r ≤ 0, s = 0, t ≥ 0, on entries laid out as (r, s, t), for one or
/// more cones side by side.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ExponentialCone<T> : Cone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostSteps = 200;

    // Beyond this ratio r/s the boundary is flat to far more digits than a double has; within it, exp(2·ratio) is a number.
    private const double Flat = 300;

    /// <summary>Cones for a vector of 3·count entries.</summary>
    /// <exception cref="ArgumentException">The count is below 1.</exception>
    public ExponentialCone(int count = 1)
        : base(3, count)
    {
    }

    private protected override bool IsNonNegative(int entry) => entry > 0;

    [MethodImpl(LaneLoop.Hot)]
    private protected override void Project(Span<T> x, ReadOnlySpan<T> steps)
    {
        (double r, double s, double t) = Project(x[0].Widen(), x[1].Widen(), x[2].Widen());
        (x[0], x[1], x[2]) = (Scalar.From<T>(r), Scalar.From<T>(s), Scalar.From<T>(t));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double R, double S, double T) Project(double r, double s, double t)
    {
        double largest = Math.Max(Math.Max(Math.Abs(r), Math.Abs(s)), Math.Abs(t));
        if (!double.IsFinite(largest))
        {
            return (double.NaN, double.NaN, double.NaN);
        }

        if (r <= 0 && s <= 0)
        {
            return (r, 0, Math.Max(t, 0));
        }

        double low = r > 0 ? 1 - (s / r) : double.NegativeInfinity, high = s > 0 ? r / s : double.PositiveInfinity;
        if (s > 0 && s * Math.Exp(high) is double surface && (surface <= t || high <= -Flat))
        {
            return (r, s, Math.Max(t, surface));
        }

        // The polar cone.
        if (r > 0 && t <= 0 && r * Math.Exp(-low) <= -t)
        {
            return (0, 0, 0);
        }

        int exponent = Math.ILogB(largest);
        (r, s, t) = (Math.ScaleB(r, -exponent), Math.ScaleB(s, -exponent), Math.ScaleB(t, -exponent));
        double ratio = FindRatio(r, s, t, Math.Clamp(low, -Flat, Flat), Math.Min(high, Flat)), height = Math.Exp(ratio);

        // Projecting onto the ray keeps the digits that the root's own coefficient loses near an edge, and lands on the cone.
        double length = Math.Max(0, ((r * ratio) + s + (t * height)) / ((ratio * ratio) + 1 + (height * height)));
        return (Math.ScaleB(length * ratio, exponent), Math.ScaleB(length, exponent), Math.ScaleB(length * height, exponent));
    }

    // The point is a·(ρ, 1, exp ρ) + b·(1, 1 − ρ, −exp(−ρ)): a ray of the boundary and its normal. The first two entries give
    // a = ((ρ − 1)·r + s)/d and b = (r − ρ·s)/d with d = ρ² − ρ + 1, which are positive between the ends. The third leaves one
    // equation with one root there. Times d·exp(−|ρ|) it is nearly linear far out, which suits Newton's method; bisection guards it.
    [MethodImpl(LaneLoop.Hot)]
    private static double FindRatio(double r, double s, double t, double low, double high)
    {
        double ratio = Math.Clamp(0, low, high), last = double.PositiveInfinity, beforeLast = last;
        for (int k = 0; k < MostSteps && low < high; k++)
        {
            double a = ((ratio - 1) * r) + s, b = r - (ratio * s), d = (ratio * (ratio - 1)) + 1, decay = Math.Exp(-Math.Abs(ratio));
            (double up, double down) = ratio > 0 ? (1.0, decay * decay) : (decay * decay, 1.0);
            double excess = (a * up) - (b * down) - (t * d * decay);
            double slope = ((r + a) * up) + ((s + b) * down) - (t * ((2 * ratio) - 1) * decay) - (ratio > 0 ? excess : -excess);
            (low, high) = excess > 0 ? (low, ratio) : (ratio, high);

            // The error after a step is about its square.
            double move = -excess / slope, next = ratio + move;
            if (Math.Abs(move) <= 1e-10)
            {
                return Math.Clamp(next, low, high);
            }

            next = next > low && next < high && Math.Abs(move) <= beforeLast / 2 ? next : (low + high) / 2;
            if (next == ratio)
            {
                break;
            }

            (ratio, last, beforeLast) = (next, Math.Abs(next - ratio), last);
        }

        return ratio;
    }
}
