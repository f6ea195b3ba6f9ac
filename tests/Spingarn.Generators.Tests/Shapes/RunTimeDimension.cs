using Spingarn;

// A has orthogonal columns of squared length 2, so x is A′b/2 = (3, 1), clipped.
[Problem]
internal sealed partial class RunTimeDimension
{
    [Smooth] public LeastSquares<double> Fit { get; } = new(new double[,] { { 1, 1 }, { 1, -1 } }, [4, 2]);
    [Prox] public Box<double> Limits { get; } = new(0, 2);
}
