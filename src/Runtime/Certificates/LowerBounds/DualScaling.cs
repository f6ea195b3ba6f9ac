namespace Spingarn;

/// <summary>
/// Dual scaling, for a problem whose terms are never negative. The penalties' subgradients change by as little as cancels
/// r, which may take them out of their dual balls, and a factor α below 1 brings them back. It applies to the other
/// tangents too, which stay below their terms because those are not negative. About 1 − α of the objective is lost.
/// </summary>
/// <param name="evaluator">The problem.</param>
/// <param name="others">The tangents of the smooth terms and the constraints.</param>
/// <param name="penalties">The claims for the other terms.</param>
/// <param name="whole">The tangents of all terms, whose slope is r.</param>
internal sealed class DualScaling<T>(Evaluator<T> evaluator, Minorant others, List<ProxClaim<T>> penalties, Minorant whole)
    : LeastNorm.IMatrix
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The largest 1/α − 1 that is tried. Beyond it less than a tenth of the objective would be left.
    private const double MostExcess = 16;

    // A step this much longer takes a prox all the way to the point that has a given subgradient, with half its digits.
    private static readonly double LongStep = 1 / Math.Sqrt(Scalar.Epsilon<T>());

    // Each equation A′Δ = −r is divided by the size of its parts. One that no penalty touches is left out.
    private readonly double[] inverseSizes = new double[evaluator.Dimension];

    /// <summary>Halves 1/α − 1 for as long as the bound rises, and returns the best.</summary>
    /// <param name="boundOf">The bound from a minorant and its α.</param>
    public double Search(Func<Minorant, double, double> boundOf)
    {
        double[] changes = RelativeChanges();
        double best = double.NegativeInfinity;
        double first = Math.Min(MostExcess, Math.Max(2 * Vectors<double>.LargestMagnitude(changes), Scalar.Cancellation<T>()));
        for (double excess = first; excess > Scalar.Epsilon<T>(); excess /= 2)
        {
            double alpha = 1 / (1 + excess), bound = boundOf(Scale(changes, alpha), alpha);
            if (!(bound > best))
            {
                break;
            }

            best = bound;
        }

        return best;
    }

    void LeastNorm.IMatrix.Multiply(ReadOnlySpan<double> u, Span<double> result)
    {
        result.Clear();
        foreach (ProxClaim<T> penalty in penalties)
        {
            var change = new double[penalty.Slopes.Length];
            Vectors<double>.Multiply(penalty.Slopes, u[..change.Length], change);
            MappedResiduals.AddPulledBack(penalty.Map, change, result);
            u = u[change.Length..];
        }

        Vectors<double>.Multiply(result, inverseSizes, result);
    }

    void LeastNorm.IMatrix.MultiplyTransposed(ReadOnlySpan<double> y, Span<double> result)
    {
        var scaled = new double[y.Length];
        Vectors<double>.Multiply(y, inverseSizes, scaled);
        foreach (ProxClaim<T> penalty in penalties)
        {
            Vectors<double>.Multiply(MappedResiduals.Image(penalty.Map, scaled), penalty.Slopes, result[..penalty.Slopes.Length]);
            result = result[penalty.Slopes.Length..];
        }
    }

    // Changes in proportion to the subgradients keep their signs and their zeros, which a hinge and a free coordinate need.
    private double[] RelativeChanges()
    {
        foreach (ProxClaim<T> penalty in penalties)
        {
            MappedResiduals.AddPulledBack(penalty.Map, penalty.Slopes, inverseSizes, Entrywise.Absolute);
        }

        var target = new double[inverseSizes.Length];
        for (int j = 0; j < target.Length; j++)
        {
            inverseSizes[j] = inverseSizes[j] > 0 ? 1 / inverseSizes[j] : 0;
            target[j] = -whole.Slope(j) * inverseSizes[j];
        }

        var changes = new double[penalties.Sum(penalty => penalty.Slopes.Length)];
        new LeastNorm(target.Length, changes.Length).Solve(this, target, changes);
        return changes;
    }

    private Minorant Scale(double[] changes, double alpha)
    {
        Minorant scaled = new Minorant(whole.BasePoint).Add(others, alpha);
        int first = 0;
        foreach (ProxClaim<T> penalty in penalties)
        {
            double[] slopes = [.. penalty.Slopes.Select((slope, i) => alpha * slope * (1 + changes[first + i]))];
            ProxClaim<T> moved = penalty with { Slopes = slopes };
            T[] steps = ProxTangent<T>.BalancedSteps(moved);
            (_, T[] point) = ProxTangent<T>.Prox(evaluator, moved, ProxTangent<T>.Lengthen(steps, LongStep));
            ProxTangent<T>.Add(scaled, evaluator, moved with { Point = point, Steps = steps });
            first += penalty.Slopes.Length;
        }

        return scaled;
    }
}
