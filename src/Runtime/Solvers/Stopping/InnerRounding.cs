namespace Spingarn;

/// <summary>
/// The rounding of the residual that comes from numbers inside the functions. Beside a large shift a step can be absorbed whole,
/// and the residual then reads zero at a point that is no solution.
/// </summary>
internal sealed class InnerRounding<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows = new(8, evaluator.Dimension);
    private double share;
    private double largestShare;
    private double proxForce;

    // The sums over all functions.
    private Span<T> Lengths => rows[0];

    private Span<T> Forces => rows[1];

    // What terms of slices add to the share, at their own coordinates only.
    private Span<T> SlicedShares => rows[7];

    // Those of one function.
    private Span<T> OwnLengths => rows[2];

    private Span<T> OwnForces => rows[3];

    /// <summary>Whether any function has such numbers. It overwrites two rows.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static bool Concerns(TermList<T> terms, Span<T> first, Span<T> second)
    {
        bool any = false;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            any = any || part.Function.InnerSizes(first, second);
        }

        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            int length = part.Coordinates?.Length ?? first.Length;
            any = any || (part.Local as IRoundedGradient<T>)?.GradientSizes(first[..length], second[..length]) > 0;
        }

        return any;
    }

    /// <summary>Whether a far longer step moves nothing either, from both sides of the rounding, as inside a set. Then nothing was absorbed.</summary>
    public static bool IsFlat(IProxFunction<T> phi, ReadOnlySpan<T> x, ReadOnlySpan<T> lengths, double step, Span<T> probe, Span<T> image, Span<T> scratch)
    {
        for (int side = -1; side <= 1; side += 2)
        {
            for (int j = 0; j < x.Length; j++)
            {
                probe[j] = x[j] + (Scalar.From<T>(side * (4 + (4 * Irregular.At(j, 0))) * Scalar.Epsilon<T>()) * lengths[j]);
            }

            phi.Prox(probe, Scalar.From<T>(Math.Min(step / Scalar.Epsilon<T>(), Scalar.Huge<T>())), image, scratch);
            if (Vectors<T>.Distance(probe, image) != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Sums the sizes of all functions, or given an estimate, of those that are not flat around its answer.</summary>
    public void Gather(Estimate<T>? estimate = null)
    {
        Lengths.Clear();
        Forces.Clear();
        SlicedShares.Clear();
        share = largestShare = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            if (part.Function.InnerSizes(OwnLengths, OwnForces) && (estimate is null || !IsFlat(part.Function, estimate)))
            {
                Vectors<T>.AddScaled(Lengths, T.One, OwnLengths, Lengths);
                Vectors<T>.AddScaled(Forces, T.One, OwnForces, Forces);
            }
        }

        proxForce = Vectors<T>.LargestMagnitude(Forces);
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            int length = part.Coordinates?.Length ?? evaluator.Dimension;
            if ((part.Local as IRoundedGradient<T>)?.GradientSizes(OwnForces[..length], OwnLengths[..length]) is double own and > 0)
            {
                largestShare = Math.Max(largestShare, own);
                share += part.Coordinates is null ? own : 0;
                Slices.Add<T>(part.Coordinates, OwnForces, Forces);
                foreach (int j in part.Coordinates.AsSpan())
                {
                    SlicedShares[j] += Scalar.From<T>(own);
                }
            }
        }
    }

    /// <summary>The rounding of each coordinate of the residual beyond what <see cref="Residuals.Rounding"/> counts, until the next call.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public ReadOnlySpan<T> Floor(Estimate<T> estimate)
    {
        Span<T> floor = rows[4];
        LaneLoop.Map(default(Excess), Lengths, estimate.Base, floor);
        Vectors<T>.Multiply(floor, estimate.InverseSteps, floor);
        System.Numerics.Tensors.TensorPrimitives.Abs(estimate.Base, rows[5]);
        Vectors<T>.AddScaled(floor, Scalar.From<T>(share), rows[5], floor);
        if (evaluator.Terms.LongestSlice > 0)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<T>(SlicedShares, rows[5], floor, floor);
        }

        Vectors<T>.AddScaled(floor, T.One, Forces, floor);
        Vectors<T>.Scale(Scalar.From<T>(Scalar.Epsilon<T>()), floor, floor);
        return floor;
    }

    /// <summary>What that is worth in the objective, as in <see cref="StepSums.Rounding"/>.</summary>
    public double Worth(Estimate<T> estimate) => Vectors<T>.Dot(Floor(estimate), rows[5]);

    /// <summary>The size of the forces that can cancel inside one function, given the size of the objective's parts and ‖x‖₁.</summary>
    public double InnerForce(double size, double length)
    {
        // A smooth function is only as strong as its curvature makes it over the length of x. At the origin a shift rounds nothing.
        double smoothForce = Math.Min(Vectors<T>.LargestMagnitude(Forces), length > 0 ? largestShare * length : double.PositiveInfinity);
        return Math.Max(Math.Max(proxForce, smoothForce), size > 0 ? size / (length + Vectors<T>.Sum(Lengths)) : 0);
    }

    private bool IsFlat(IProxFunction<T> phi, Estimate<T> estimate) =>
        Vectors<T>.Norm(OwnForces) == 0 && IsFlat(phi, estimate.Answer, OwnLengths, Vectors<T>.LargestMagnitude(estimate.Steps), rows[5], rows[6], evaluator.Scratch);

    private readonly struct Excess : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Max(default, a - TLanes.Abs(b));
    }
}
