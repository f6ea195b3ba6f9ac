using Spingarn;

// The coordinates separate. The odds are 2 to 1 and 1 to 2, so x = ±log 2, and the box clips the second.
[Problem(Dimension = 2)]
internal sealed partial class CalledSmooth
{
    [Smooth] public Logistic<double> Loss { get; } = new(new double[,] { { 1, 0 }, { 1, 0 }, { 1, 0 }, { 0, 1 }, { 0, 1 }, { 0, 1 } }, [1, 1, -1, 1, -1, -1]);
    [Prox] public Box<double> Limits { get; } = new(-0.5, 1);
}
