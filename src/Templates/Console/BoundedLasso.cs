using Spingarn;

// minimize |Ax - b|²/2 + |x|₁ over -2 ≤ x ≤ 2
[Problem(Dimension = 3)]
internal sealed partial class BoundedLasso
{
    [Smooth] public required LeastSquares<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(1.0);
    [Prox] public Box<double> Limits { get; set; } = new(-2, 2);
}
