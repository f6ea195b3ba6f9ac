using Spingarn;

// Unrolled, m = 2. With x[1] on its bound of -1, the first coordinate solves 2x − 1 − 3 + 1 = 0.
[Problem(Dimension = 2)]
internal sealed partial class FixedSmall
{
    [Smooth] public Quadratic<double> Cost { get; } = new(new double[,] { { 2, 1 }, { 1, 2 } }, [-3, 6]);
    [Prox] public L1Norm<double> Sparsity { get; } = new(1.0);
    [Prox] public Box<double> Limits { get; } = new(-1, 2);
}
