namespace Spingarn;

/// <summary>
/// The prox of total variation, by dynamic programming along the chain. The derivative of the least cost of x[0..j], as a
/// function of x[j], is piecewise linear and increasing. Passing to the next coordinate clips it to ±w, which only removes
/// and adds knots at its two ends. Where it was clipped is the interval that the backward pass clamps x[j] to.
/// </summary>
/// <remarks>
/// On each piece some run x[k..j] is flat, and the derivative is ±w + Σ(x − v)/step over that run. Pieces are kept as k and
/// the sign, and their sums come from running totals in twice the precision. Accumulating slopes instead lets one large
/// entry spoil the small ones after it, and a wrong prox forges a subgradient.
/// </remarks>
internal readonly ref struct ChainDenoiser
{
    /// <summary>The doubles of memory that each coordinate needs.</summary>
    public const int Room = 10;

    private readonly Span<double> totals;
    private readonly Span<double> knots;
    private readonly Span<double> pieces;
    private readonly Span<double> floors;
    private readonly Span<double> ceilings;
    private readonly double w;

    public ChainDenoiser(int n, double w, Span<double> memory)
    {
        this.w = Math.Min(w, double.MaxValue / 4);
        totals = memory[..(4 * n)];
        knots = memory.Slice(4 * n, 2 * n);
        pieces = memory.Slice(6 * n, 2 * n);
        floors = memory.Slice(8 * n, n);
        ceilings = memory.Slice(9 * n, n);
    }

    [MethodImpl(LaneLoop.Hot)]
    public void Run<T>(ReadOnlySpan<T> v, Operand<T> steps, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = v.Length, first = n, last = n - 1;
        RunTotals total = default;
        for (int j = 0; j < n; j++)
        {
            (totals[4 * j], totals[(4 * j) + 1], totals[(4 * j) + 2], totals[(4 * j) + 3]) = (total.Mass, total.MassError, total.Sum, total.SumError);
            double stiffness = 1 / steps[j].Widen(), pull = stiffness * v[j].Widen(), target = j == n - 1 ? 0 : w;
            total = total.Add(stiffness, pull);

            // A piece is the start of its run, negated if it begins from −w. pieces[k] lies to the right of knots[k].
            // These branches cannot be predicted, so they do not wait for a division.
            double leftmost = -j;
            (double sum, double mass) = (pull + ((j == 0 ? 0 : w) - target), stiffness);
            while (first <= last && sum > knots[first] * mass)
            {
                leftmost = pieces[first++];
                (sum, mass) = Root(total, leftmost, -target);
            }

            double floor = sum / mass;
            (sum, mass) = (pull + (target - (j == 0 ? 0 : w)), stiffness);
            while (first <= last && sum < knots[last] * mass)
            {
                last--;
                (sum, mass) = Root(total, first <= last ? pieces[last] : leftmost, target);
            }

            double ceiling = sum / mass;
            (floors[j], ceilings[j]) = (floor, ceiling > floor ? ceiling : floor);
            (first, last) = (first - 1, last + 1);
            (knots[first], pieces[first]) = (floor, leftmost);
            (knots[last], pieces[last]) = (ceilings[j], j + 1);
        }

        double x = floors[n - 1];
        for (int j = n - 1; j >= 0; j--)
        {
            x = Math.Min(Math.Max(x, floors[j]), ceilings[j]);
            result[j] = Scalar.From<T>(x);
        }
    }

    // Where the derivative on a piece reaches the target, as a quotient. The run that starts the chain has no ±w before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Sum, double Mass) Root(RunTotals total, double piece, double target)
    {
        ReadOnlySpan<double> before = totals.Slice(4 * (int)Math.Abs(piece), 4);
        double edge = piece == 0 ? 0 : Math.CopySign(w, piece);
        return (total.Sum - before[2] + (total.SumError - before[3]) + (target - edge), total.Mass - before[0] + (total.MassError - before[1]));
    }
}
