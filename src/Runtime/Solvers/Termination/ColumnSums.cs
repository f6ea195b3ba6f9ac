namespace Spingarn;

/// <summary>The sums over a candidate's coordinates that the stop test needs.</summary>
/// <param name="Stationarity">Σ|r_j|·|x_j|: what the objective could still gain if each coordinate moved by its own size.</param>
/// <param name="Rounding">The same sum for the rounding of r.</param>
/// <param name="Sensitivity">Σ|g_j|·|x_j|: how f answers a relative change of x.</param>
/// <param name="SizeBySlope">Σ(|∇f(0)_j| + |g_j|)·|x_j|: one measure of the parts of f.</param>
/// <param name="SizeByCurvature">Σ(2|g_j| + H_jj·|x_j|)·|x_j|: the other.</param>
/// <param name="Longest">The largest entry of x, equilibrated.</param>
/// <param name="Length">‖x‖₁, equilibrated.</param>
/// <param name="Steepest">The largest entry of the gradient, equilibrated.</param>
internal readonly record struct ColumnSums(
    double Stationarity,
    double Rounding,
    double Sensitivity,
    double SizeBySlope,
    double SizeByCurvature,
    double Longest,
    double Length,
    double Steepest)
{
    /// <summary>
    /// The size of the parts of f. The slope at the origin overstates it for a function that is much steeper there, like an
    /// exponential; the curvature overstates it far along a flat valley. The smaller of the two is safe in both cases.
    /// </summary>
    public double Size => Scalar.Min(SizeBySlope, SizeByCurvature);

    [MethodImpl(LaneLoop.Hot)]
    public static ColumnSums Of<T>(Columns columns)
    {
        double[] points = columns.X, gradient = columns.Gradient, residual = columns.Residual, floor = columns.Rounding;
        Vector<double> stationarity = default, rounding = default, bySlope = default, byCurvature = default;
        Vector<double> longest = default, lengths = default, steepest = default, sensitivity = default;
        for (int j = 0; j < points.Length; j += Padded.Width)
        {
            Vector<double> x = Vector.Abs(points.Load(j));
            Vector<double> g = Vector.Abs(gradient.Load(j));
            Vector<double> curved = columns.Curvature.Load(j) * x;
            Vector<double> length = x * columns.InverseScales.Load(j);
            stationarity += Vector.Abs(residual.Load(j)) * x;
            rounding += Padded.Max(floor.Load(j), Residuals.Absorption<T>() * curved) * x;
            sensitivity += g * x;
            bySlope += (columns.OriginGradient.Load(j) + g) * x;
            byCurvature += (g + g + curved) * x;
            lengths += length;
            longest = Padded.Max(longest, length);
            steepest = Padded.Max(steepest, columns.Scales.Load(j) * g);
        }

        return new(
            Vector.Sum(stationarity), Vector.Sum(rounding), Vector.Sum(sensitivity), Vector.Sum(bySlope), Vector.Sum(byCurvature),
            longest.Largest(), Vector.Sum(lengths), steepest.Largest());
    }
}
