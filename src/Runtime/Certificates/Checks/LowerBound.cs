namespace Spingarn;

/// <summary>
/// Bounds the optimum from below. A valid certificate gives F(z) ≥ C + ⟨r, z − x⟩ for every z, and each source here
/// limits how much the second part can take away.
/// </summary>
/// <param name="terms">The problem.</param>
/// <param name="certificate">A valid certificate.</param>
/// <param name="residual">r, as the checker recomputed it.</param>
/// <param name="uncertainty">The rounding of each coordinate of r.</param>
internal sealed class LowerBound<T>(TermList<T> terms, Certificate certificate, double[] residual, double[] uncertainty)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = terms.Dimension;
    private readonly double[] largestResidual = [.. residual.Zip(uncertainty, (r, e) => Math.Abs(r) + e)];

    public double? Find(double intercept, double objective, CheckOptions? options)
    {
        double norm = Vectors<double>.Norm(largestResidual);
        double bound = Math.Max(FromRegion(intercept, objective), intercept - LossFromCurvature());
        if (options?.SolutionRadius is double radius)
        {
            bound = Math.Max(bound, intercept - (norm * (radius + Vectors<double>.Distance(certificate.Solution.AsSpan(), certificate.BasePoint.AsSpan()))));
        }

        if (options?.StrongConvexity is double mu)
        {
            bound = Math.Max(bound, intercept - (norm * norm / (2 * mu)));
        }

        return double.IsFinite(bound) ? (Region.AreAllNonNegative(terms) ? Math.Max(bound, 0) : bound) : null;
    }

    // Either the optimum is above the level, or a solution lies in the level's region. So the level need not be attained.
    private double FromRegion(double intercept, double objective)
    {
        double[] lower = new double[n], upper = new double[n];
        double? level = double.IsFinite(objective) ? objective : null;
        Region.Find(terms, level, lower, upper);
        double bound = intercept;
        for (int j = 0; j < n; j++)
        {
            bound += Region.LeastChange(residual[j], uncertainty[j], certificate.BasePoint[j], lower[j], upper[j]);
        }

        return Math.Min(bound, level ?? bound);
    }

    // If the Hessian is at least μ times its own diagonal D, at most Σ r_j²/(2μ·D_j) is lost, whatever the units.
    private double LossFromCurvature()
    {
        double[] diagonal = new double[n];
        double mu = 1;
        double[]? hessian = n <= Spectrum.LargestFactored ? new double[n * n] : null;
        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            if (hessian is not null)
            {
                AddHessian(part, hessian);
            }
            else if (part.Local.Has(FunctionTraits.Separable) && part.Local.HessianOf() is { Matrix: null, Root: null } identity)
            {
                for (int k = 0; k < (part.Coordinates?.Length ?? n); k++)
                {
                    diagonal[part.Coordinates?[k] ?? k] += identity.Weight;
                }
            }
        }

        for (int j = 0; j < n && hessian is not null; j++)
        {
            diagonal[j] = hessian[(j * n) + j];
        }

        double loss = largestResidual.Zip(diagonal, (r, d) => r == 0 ? 0 : r * r / (2 * d)).Sum();
        if (hessian is not null && double.IsFinite(loss) && loss > 0)
        {
            double rounding = n * Spectrum.GramRounding<T>();
            for (mu = 0.5; !Spectrum.IsDefinite(hessian, n, -mu - rounding); mu /= 64)
            {
                if (mu < rounding)
                {
                    return double.PositiveInfinity;
                }
            }
        }

        return loss / mu;
    }

    private void AddHessian(in Part<ISmoothFunction<T>> part, double[] hessian)
    {
        if (part.Coordinates is not int[] at)
        {
            part.Function.HessianOf()?.AddTo(hessian, n, n);
            return;
        }

        var own = new double[at.Length * at.Length];
        part.Local.HessianOf()?.AddTo(own, at.Length, at.Length);
        for (int row = 0; row < at.Length; row++)
        {
            Slices.Add<double>(at, own.AsSpan(row * at.Length), hessian.AsSpan(at[row] * n));
        }
    }
}
