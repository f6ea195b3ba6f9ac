using MathNet.Numerics.LinearAlgebra;
using Spingarn;

[Problem(Dimension = 3)]
internal sealed partial class Shrink
{
    [Smooth] public required SquaredDistance<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(1.0);
    [Prox] public Box<double> Limits { get; set; } = new(-2, 2);
}

[Problem]
internal sealed partial class Rates
{
    public required double[] Counts { get; set; }

    [Smooth]
    private double Loss(double x, int i) => Math.Exp(x) - (Counts[i] * x);
}

[Problem(Dimension = 3)]
internal sealed partial class Budget
{
    public double[,] G { get; } = { { 1, 1, 1 } };

    [Smooth] public required Quadratic<double> Cost { get; set; }
    [Prox(Of = nameof(G))] public Box<double> Total { get; } = new(double.NegativeInfinity, 1);
}

[Problem]
internal sealed partial class Pairs
{
    public required Matrix<double> G { get; set; }

    [Smooth] public required SquaredDistance<double> Fit { get; set; }
    [Prox(Of = nameof(G))] public Box<double> Sums { get; } = new(-1, 1);
}

[Problem(Dimension = 4)]
internal sealed partial class LowRank
{
    [Smooth] public required SquaredDistance<double> Fit { get; set; }
    [Prox] public NuclearNorm<double> Rank { get; } = new(2, 2, weight: 2);
}

[Problem(Dimension = 16)]
internal sealed partial class Regression
{
    [Smooth] public required Huber<double> Fit { get; set; }
}
