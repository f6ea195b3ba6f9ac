using Spingarn;

// The overriding center, soft-thresholded and then clipped.
[Problem]
internal sealed partial class Inherited : Regularized
{
    [Prox] private readonly Box<double> limits = new(-2, 2);

    public override SquaredDistance<double> Fit { get; } = new([4, -0.5, -2]);
}

internal abstract class Regularized
{
    [Smooth] public abstract SquaredDistance<double> Fit { get; }
    [Prox] protected L1Norm<double> Sparsity { get; } = new(1.0);
}
