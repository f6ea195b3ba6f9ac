using Spingarn;

// The center, soft-thresholded and then clipped. Fit pairs with Sparsity, and the unused indices are dropped.
[Problem]
internal sealed partial class TermAndPrimary
{
    [Smooth(Term = 4)] public SquaredDistance<double> Fit { get; } = new([4, -0.5, -2]);
    [Prox(Term = 4, Primary = true)] public L1Norm<double> Sparsity { get; } = new(1.0);
    [Prox] public Box<double> Limits { get; } = new(-2, 2);
}
