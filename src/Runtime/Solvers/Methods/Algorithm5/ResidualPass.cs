namespace Spingarn;

/// <summary>
/// Step 1 of Algorithm 5 with everything that a certificate needs, and without touching x or y. Each s_i is taken from the
/// prox's own argument: when rounding swallows λ∇f_i, the residual still shows it.
/// </summary>
internal sealed class ResidualPass<T>(Workspace<T> work, Iterate<T> iterate, IRemoteTerms<T>? remote = null)
    : OrderedSum<T>(work.Evaluator.Pool)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A declared constant is often rounded to three digits.
    private const double DeclaredDigits = 1e-3;

    // A false alarm would end a good solve, so a gradient is allowed far more rounding than it usually has.
    private const double GradientRoundings = 64;

    // Σ∇f_i, and then Σs_i.
    private readonly T[] sums = new T[2 * work.Dimension];
    private ErgodicRecord<T>? means;
    private T step;
    private double lipschitz;
    private volatile bool isViolated;

    /// <summary>Σε_i.</summary>
    public double Epsilon { get; private set; }

    /// <summary>Fills the iterate, and returns a status only if the method cannot go on.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveStatus? Take(T lambda, double largestLipschitz, ErgodicRecord<T>? record)
    {
        means = record;
        int n = work.Dimension;
        int terms = work.Terms.Count;
        work.State[0].CopyTo(iterate.Base);
        Span<T> lastDual = work.State[terms];
        lastDual.Clear();
        for (int i = 1; i < terms; i++)
        {
            Vectors<T>.AddScaled(lastDual, T.NegativeOne, work.State[i], lastDual);
        }

        (Epsilon, bool isTooCurved) = remote?.Measure(work, iterate, lambda, largestLipschitz, sums)
            ?? Measure(lambda, largestLipschitz, sums);
        sums.AsSpan(0, n).CopyTo(iterate.Gradient);
        Vectors<T>.AddScaled(sums.AsSpan(n), T.One, iterate.Gradient, iterate.Residual);
        if (!Vectors<T>.IsFinite(iterate.Residual) || double.IsNaN(Epsilon))
        {
            return SolveStatus.NumericalFailure;
        }

        return isTooCurved ? SolveStatus.LipschitzViolated : null;
    }

    /// <summary>Writes the iterate's points and subgradients from its base point, and Σ∇f_i followed by Σs_i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Epsilon, bool IsViolated) Measure(T lambda, double largestLipschitz, Span<T> total)
    {
        step = lambda;
        lipschitz = largestLipschitz;
        isViolated = false;
        int pieces = TermLoop<T, Lanes1<T>>.PiecesOf(work.Terms.Count);
        Reserve(pieces, 0, total.Length);
        return (Sum([], work.Terms.Count, pieces, total), isViolated);
    }

    [MethodImpl(LaneLoop.Hot)]
    protected override double SumOf(ReadOnlySpan<T> _, int first, int end, Span<T> sum, int worker)
    {
        Workspace<T> own = work.ForWorker(worker);
        int n = work.Dimension;
        Span<T> x = iterate.Base, gradient = own.Buffers[0], v = own.Buffers[1];
        double epsilon = 0;
        sum.Clear();
        for (int i = first; i < end; i++)
        {
            Span<T> point = iterate.Point(i), subgradient = iterate.Subgradient(i);
            Vectors<T>.AddScaled(x, T.One, work.State[1 + i], v);
            ISmoothFunction<T>? f = work.Terms.SmoothOf(i);
            double value = f is null ? 0 : own.Evaluator.Tangent(f, x, gradient);
            if (f is not null)
            {
                Vectors<T>.AddScaled(v, -step, gradient, v);
                Vectors<T>.AddScaled(gradient, T.One, sum, sum);
            }

            if (!Vectors<T>.IsFinite(v))
            {
                return double.NaN;
            }

            if (work.Terms.ProxOf(i) is IProxFunction<T> phi)
            {
                phi.Prox(v, step, point, own.Scratch);
            }
            else
            {
                v.CopyTo(point);
            }

            Vectors<T>.AddScaled(v, T.NegativeOne, point, subgradient);
            Vectors<T>.Scale(T.One / step, subgradient, subgradient);
            Vectors<T>.AddScaled(subgradient, T.One, sum[n..], sum[n..]);
            if (f is not null)
            {
                Secant secant = own.Evaluator.Compare(f, x, value, gradient, point);
                epsilon += secant.Epsilon;
                means?.Note(i, gradient, secant.Epsilon);
                if (ExceedsLipschitz(secant, value, gradient))
                {
                    isViolated = true;
                }
            }
        }

        return epsilon;
    }

    // The method relies on the largest constant only. The allowance covers the rounding of the two gradients.
    private bool ExceedsLipschitz(Secant secant, double value, ReadOnlySpan<T> gradient)
    {
        double excess = secant.Bend - (lipschitz * secant.SquaredLength);
        if (!(excess > 0))
        {
            return false;
        }

        double size = Vectors<T>.Norm(gradient) + (lipschitz * Vectors<T>.Norm(iterate.Base)) + Math.Sqrt(2 * lipschitz * Math.Abs(value));
        double rounding = GradientRoundings * Scalar.Epsilon<T>() * size * Math.Sqrt(gradient.Length * secant.SquaredLength);
        return excess > (DeclaredDigits * lipschitz * secant.SquaredLength) + rounding;
    }
}
