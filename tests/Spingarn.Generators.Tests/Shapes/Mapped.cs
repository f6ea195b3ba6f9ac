using System;
using Spingarn;

// At (1, 0) the gradient (−2, 1) is cancelled by 2 times the row of G, and by −3 times the second coordinate, at its floor.
[Problem(Dimension = 2)]
internal sealed partial class Mapped
{
    private double[,] G { get; } = { { 1, 1 } };

    private ILinearMap<double> Second { get; } = LinearMap.Slice<double>(2, start: 1, length: 1);

    [Smooth] private SquaredDistance<double> Cost { get; } = new([3, -1]);

    [Prox(Of = nameof(G))] private Box<double> Total { get; } = new(double.NegativeInfinity, 1);

    [Prox] private Box<double> Limits { get; } = new(-5, 5);

    [Prox(Of = nameof(Second))]
    private static double Floor(double v, double step) => Math.Max(v, 0);
}
