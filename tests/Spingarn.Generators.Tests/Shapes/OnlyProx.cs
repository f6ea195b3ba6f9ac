using Spingarn;

// The point of the box that is nearest to zero in the 1-norm.
[Problem]
internal sealed partial class OnlyProx
{
    [Prox] public L1Norm<double> Size { get; } = new(1.0);
    [Prox] public Box<double> Limits { get; } = new([1, -3, -1], [2, -2, 1]);
}
