using Spingarn;

/// <summary>The shares of the materials in one pixel: the mixture of their spectra that comes nearest to what the camera saw.</summary>
[Problem(Dimension = Scene.Materials)]
internal sealed partial class Pixel
{
    [Smooth] public LeastSquares<double> Fit { get; } = new(Scene.Spectra, new double[Scene.Bands]);

    [Prox] public Simplex<double> Shares { get; } = new();
}
