using Spingarn;

/// <summary>Shares a demanded force among thrusters: minimize |Ax - demand|²/2 + price·|x|₁ over -limit ≤ x ≤ limit.</summary>
[Problem(Dimension = Thrusters)]
internal sealed partial class Allocation
{
    public const int Thrusters = 4;

    [Smooth] public required LeastSquares<double> Miss { get; init; }
    [Prox] public required L1Norm<double> Fuel { get; init; }
    [Prox] public required Box<double> Limits { get; init; }
}
