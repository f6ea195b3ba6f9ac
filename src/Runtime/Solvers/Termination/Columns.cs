namespace Spingarn;

/// <summary>What the stop test reads of a candidate for each coordinate, in padded vectors of doubles.</summary>
/// <param name="dimension">The length of x.</param>
internal sealed class Columns(int dimension)
{
    public double[] X { get; } = Padded.New(dimension);

    /// <summary>g = Σ∇f_i(x).</summary>
    public double[] Gradient { get; } = Padded.New(dimension);

    /// <summary>r = g + A′s.</summary>
    public double[] Residual { get; } = Padded.New(dimension);

    /// <summary>|A|′·|s|: the multipliers that cancel in the residual.</summary>
    public double[] MultiplierSizes { get; } = Padded.New(dimension);

    /// <summary>The rounding that the proxes leave in the residual.</summary>
    public double[] Rounding { get; } = Padded.New(dimension);

    /// <summary>Σ|∇f_i(0)|.</summary>
    public required double[] OriginGradient { get; init; }

    /// <summary>The diagonal of the Hessian of f, as last estimated.</summary>
    public required double[] Curvature { get; init; }

    /// <summary>The square roots of <see cref="Curvature"/>.</summary>
    public required double[] RootCurvature { get; init; }

    /// <summary>The factors that equilibrate the coordinates.</summary>
    public required double[] Scales { get; init; }

    public required double[] InverseScales { get; init; }

    /// <summary>The norm of what the gradient's own sum may have absorbed.</summary>
    public double Absorbed<T>()
    {
        double norm = 0;
        for (int j = 0; j < dimension; j++)
        {
            norm = double.Hypot(norm, Curvature[j] * X[j]);
        }

        return Residuals.Absorption<T>() * norm;
    }
}
