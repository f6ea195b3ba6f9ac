namespace Spingarn;

/// <summary>
/// The smooth terms that are not quadratic, as a Newton step sees them: a Hessian by differences, and the slope along a line.
/// </summary>
internal sealed class DifferenceHessian<T>(StackedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double RelativeMove = Math.Sqrt(Scalar.Epsilon<T>());

    private readonly double[] moved = model.NewColumns();
    private readonly double[] movedGradient = model.NewColumns();
    private readonly double[] spare = model.NewColumns();

    /// <summary>Their gradient at the point of the step.</summary>
    public double[] Gradient { get; } = model.NewColumns();

    /// <summary>Writes their Hessian at x, column after column, by one gradient for each. Returns false if it is not finite.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Measure(double[] x, double[] hessian)
    {
        int n = model.Dimension;
        double[] scales = model.Equilibration.ColumnScales;

        // A step from the origin gives the length where x has none yet.
        double curvature = model.Equilibration.Curvature;
        double step = curvature > 0 ? Padded.LargestProduct(model.Smooth.OriginGradient, scales) / curvature : 0;
        double length = Math.Max(step, Padded.LargestProduct(x, model.Equilibration.InverseColumnScales));
        Scalar.Widen(model.Smooth.Narrow(x), moved);
        for (int j = 0; j < n; j++)
        {
            double from = moved[j], move = RelativeMove * scales[j] * (length > 0 ? length : 1);
            moved[j] = Scalar.From<T>(from + (from < 0 ? -move : move)).Widen();
            model.Smooth.Gradient(moved, spare, movedGradient);
            for (int i = 0; i < n; i++)
            {
                hessian[(j * n) + i] = (movedGradient[i] - Gradient[i]) / (moved[j] - from);
            }

            // The margin keeps the error of the differences from making it indefinite.
            hessian[(j * n) + j] = Math.Abs(hessian[(j * n) + j]) * (1 + (4 * RelativeMove));
            moved[j] = from;
        }

        return Vectors<double>.IsFinite(hessian);
    }

    /// <summary>How much their slope along a direction has grown at x + t·direction.</summary>
    public double Rise(double[] x, double t, double[] direction)
    {
        Vectors<double>.AddScaled(x, t, direction, moved);
        model.Smooth.Gradient(moved, spare, movedGradient);
        Vectors<double>.AddScaled(movedGradient, -1, Gradient, movedGradient);
        return Vectors<double>.Dot(movedGradient, direction);
    }
}
