namespace Spingarn.Samples;

/// <summary>minimize ‖x − image‖²/2 + weight·(Σ|horizontal differences| + Σ|vertical differences|).</summary>
[Problem]
internal sealed partial class Denoiser(double[] image, int size, double weight)
{
    [Smooth] public SquaredDistance<double> Fidelity { get; } = new(image);

    [Prox] public ImageVariation<double> Across { get; } = new(size, size, ImageAxis.Rows, weight);

    [Prox] public ImageVariation<double> Down { get; } = new(size, size, ImageAxis.Columns, weight);
}
