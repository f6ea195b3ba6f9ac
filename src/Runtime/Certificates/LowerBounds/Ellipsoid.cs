namespace Spingarn;

/// <summary>
/// A definite K = H + Σw_i·a_i·a_i′, where H is the Hessian of the quadratic terms and every d = z − x of the region has
/// Σw_i·⟨a_i, d⟩² ≤ B. So F(z) ≥ C + ⟨r, d⟩ + τ·(d′Kd − B)/2 for any τ from 0 to 1, which has a least value.
/// </summary>
internal sealed class Ellipsoid
{
    // As many multiply-adds as a dense matrix of the largest factored order takes.
    private const double MostWork = (double)Spectrum.LargestFactored * Spectrum.LargestFactored * Spectrum.LargestFactored / 5;

    // The least eigenvalue only enters the rounding's share of the loss, so a coarse search is enough.
    private const double ShiftRatio = 256;

    // K with a unit diagonal, which makes all of this independent of the units of x. The roots of its diagonal undo that.
    private readonly SparseMatrix unit;
    private readonly double[] roots;
    private readonly SparseLdl factor;
    private readonly double leastEigenvalue;
    private readonly double rounding;
    private readonly double budget;

    private Ellipsoid(SparseMatrix unit, double[] roots, SparseLdl factor, double leastEigenvalue, double rounding, double budget)
    {
        this.unit = unit;
        this.roots = roots;
        this.factor = factor;
        this.leastEigenvalue = leastEigenvalue;
        this.rounding = rounding;
        this.budget = budget;
    }

    /// <summary>
    /// Proves K definite where its diagonal is not zero, by factoring it less a shift. Null if that fails or costs too
    /// much.
    /// </summary>
    /// <param name="k">K.</param>
    /// <param name="entryRounding">How far an entry can be off, relative to the roots of its two diagonal entries.</param>
    /// <param name="budget">B.</param>
    public static Ellipsoid? Prove(SparseMatrix k, double entryRounding, double budget)
    {
        int n = k.Rows;
        double[] roots = [.. Enumerable.Range(0, n).Select(j => Math.Sqrt(k.At(j, j)))];
        (int Row, int Column, double Value)[] scaled =
            [.. k.Entries.Select(entry => entry with { Value = entry.Value / roots[entry.Row] / roots[entry.Column] })];
        if (k.Count == 0 || !Vectors<double>.IsFinite(roots) || !Array.TrueForAll(scaled, entry => double.IsFinite(entry.Value)))
        {
            return null;
        }

        (int Row, int Column, double Value)[] triangle =
            [.. Enumerable.Range(0, n).Select(j => (j, j, 1.0)), .. scaled.Where(entry => entry.Column > entry.Row)];
        int[] rows = Array.ConvertAll(triangle, entry => entry.Row), columns = Array.ConvertAll(triangle, entry => entry.Column);
        if (SparsePattern.Within(MostWork, n, rows, columns) is not SparsePattern pattern)
        {
            return null;
        }

        // The second part is the backward error of Cholesky's method, in the spectral norm.
        int widest = Enumerable.Range(0, n).Max(j => k.ColumnsOf(j).Length);
        double rounding = (widest * entryRounding) + ((n + 8.0) * n * Scalar.Epsilon<double>());
        var factor = new SparseLdl(pattern);
        double[] values = Array.ConvertAll(triangle, entry => entry.Value), floors = [.. Enumerable.Repeat(Scalar.Epsilon<double>(), n)];
        bool Factors(double shift)
        {
            values.AsSpan(0, n).Fill(1 - shift);
            return factor.Factor(values, n, floors) == 0;
        }

        double leastShift = 4 * rounding, shift = Math.Max(0.5, leastShift);
        if (!Factors(leastShift))
        {
            return null;
        }

        while (shift > leastShift && !Factors(shift))
        {
            shift = Math.Max(leastShift, shift / ShiftRatio);
        }

        Factors(0);
        return new(SparseBuilder.FromEntries(n, n, scaled), roots, factor, shift - rounding, rounding, budget);
    }

    /// <summary>
    /// The most that a minorant loses within the region. A coordinate that K does not touch is left to the box.
    /// </summary>
    /// <param name="minorant">C and r.</param>
    /// <param name="curvatureShare">The factor with which the smooth terms went into the minorant, which τ must not exceed.</param>
    /// <param name="box">The region's box.</param>
    public double Loss(Minorant minorant, double curvatureShare, IntervalBox box)
    {
        double[] r = new double[roots.Length], errors = new double[roots.Length];
        double outside = 0;
        for (int j = 0; j < roots.Length; j++)
        {
            if (roots[j] == 0)
            {
                outside += minorant.Loss(j, box.Lower[j], box.Upper[j]);
                continue;
            }

            r[j] = minorant.Slope(j) / roots[j];
            errors[j] = minorant.Error(j) / roots[j];
        }

        double norm = DualNorm(r, Vectors<double>.Norm(errors));
        double tau = budget > 0 ? Math.Min(curvatureShare, norm / Math.Sqrt(budget)) : curvatureShare;
        return outside + (norm == 0 ? 0 : (norm * norm / (2 * tau)) + (tau * budget / 2));
    }

    // A bound on √(r′K⁻¹r). For any d it is at most √(d′Kd) plus that of r − K·d, for which the least eigenvalue suffices.
    private double DualNorm(double[] r, double error)
    {
        double[] d = [.. r], product = new double[r.Length];
        factor.Solve(d);
        unit.Multiply(d, product);
        double length = Vectors<double>.Norm(d);
        double solved = Math.Sqrt(Vectors<double>.Dot(d, product) + (rounding * length * length));
        double unsolved = (Vectors<double>.Distance(r, product) + (rounding * length) + error) / Math.Sqrt(leastEigenvalue);
        return (solved + unsolved) / Math.Sqrt(1 - (rounding / leastEigenvalue));
    }
}
