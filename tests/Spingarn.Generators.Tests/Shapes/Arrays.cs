using Spingarn;

// The mean of the four targets is (3, 4), and the ball halves it. The boxes hold that point.
[Problem]
internal sealed partial class Arrays
{
    [Smooth] public SquaredDistance<double>[] Sites { get; } = [new([1, 2]), new([2, 6]), new([5, 3])];
    [Smooth] public LeastSquares<double> Prior { get; } = new(new double[,] { { 1, 0 }, { 0, 1 } }, [4, 5]);
    [Prox] public System.Collections.Generic.List<Box<double>> Limits { get; } = [new(0, 5), new(-1, 3)];
    [Prox] public L2Ball<double> Reach { get; } = new(2.5);
}
