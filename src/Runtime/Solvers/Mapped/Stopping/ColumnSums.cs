namespace Spingarn;

/// <summary>The sums over the coordinates of a reading that the stop test needs.</summary>
/// <param name="Stationarity">Σ|r_j|·|x_j|: what the objective could still gain if each coordinate moved by its own size.</param>
/// <param name="Rounding">The same sum for the rounding of r.</param>
/// <param name="Pulled">Σ(pull at the origin + |g_j|)·|x_j|: one measure of the parts of f.</param>
/// <param name="Curved">Σ(2|g_j| + H_jj·|x_j|)·|x_j|: the other.</param>
/// <param name="Longest">The largest entry of x, in equilibrated units.</param>
/// <param name="Length">‖x‖₁ in those units.</param>
/// <param name="Steepest">The largest entry of the gradient in those units.</param>
internal readonly record struct ColumnSums(double Stationarity, double Rounding, double Pulled, double Curved, double Longest, double Length, double Steepest)
{
    [MethodImpl(LaneLoop.Hot)]
    public static ColumnSums Of<T>(MappedModel<T> model, Reading<T> reading)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double[] xs, double[] gradient, double[] residual, double[] floor) = (reading.X, reading.Gradient, reading.Residual, reading.Floor);
        (double[] pulls, double[] curvature, double[] units, double[] inverseUnits) = (model.Smooth.Pull, model.Curvature, model.Scaling.Units, model.Scaling.InverseUnits);
        Vector<double> stationarity = default, rounding = default, pulled = default, curved = default, longest = default, lengths = default, steepest = default;
        for (int j = 0; j < xs.Length; j += Padded.Width)
        {
            Vector<double> x = Vector.Abs(xs.Load(j)), g = Vector.Abs(gradient.Load(j)), bend = curvature.Load(j) * x, length = x * inverseUnits.Load(j);
            stationarity += Vector.Abs(residual.Load(j)) * x;
            rounding += (floor.Load(j) + (Residuals.Absorption<T>() * bend)) * x;
            pulled += (pulls.Load(j) + g) * x;
            curved += (g + g + bend) * x;
            lengths += length;
            longest = Padded.Max(longest, length);
            steepest = Padded.Max(steepest, units.Load(j) * g);
        }

        return new(Vector.Sum(stationarity), Vector.Sum(rounding), Vector.Sum(pulled), Vector.Sum(curved), longest.Largest(), Vector.Sum(lengths), steepest.Largest());
    }
}
