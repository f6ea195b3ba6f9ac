using Spingarn;

// The center, soft-thresholded and then clipped.
[Problem(Dimension = 3)]
internal sealed partial class SinglePrecision
{
    [Smooth] public SquaredDistance<float> Fit { get; } = new([4, -0.5f, -2]);
    [Prox] public L1Norm<float> Sparsity { get; } = new(1.0);
    [Prox] public Box<float> Limits { get; } = new(-2, 2);
}
