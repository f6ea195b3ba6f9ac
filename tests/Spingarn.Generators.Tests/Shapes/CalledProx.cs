using Spingarn;

// Total variation moves the ends inward by 0.1, to (0.9, 0.5, 0.1); the simplex then takes off 0.2 and clips.
[Problem(Dimension = 3)]
internal sealed partial class CalledProx
{
    [Smooth] public SquaredDistance<double> Fit { get; } = new([1, 0.5, 0]);
    [Prox] public TotalVariation<double> Jumps { get; } = new(0.1);
    [Prox] public Simplex<double> Budget { get; } = new();
}
