using System;
using Spingarn;

// Each coordinate minimizes (x − t)² + x²/2 + 3x²/2 over x ≥ 0: t/3, or zero.
[Problem(Dimension = 2)]
internal sealed partial class Methods
{
    private readonly double[] target = [6, -3];

    private float Weight => 1;

    [Smooth(Lipschitz = 2.0, Gradient = nameof(MisfitGradient))]
    private double Misfit(ReadOnlySpan<double> x) => Math.Pow(x[0] - target[0], 2) + Math.Pow(x[1] - target[1], 2);

    private void MisfitGradient(ReadOnlySpan<double> x, Span<double> g) => (g[0], g[1]) = (2 * (x[0] - target[0]), 2 * (x[1] - target[1]));

    [Smooth(LipschitzFrom = nameof(Weight), Gradient = nameof(RidgeGradient))]
    private static double Ridge(ReadOnlySpan<double> x) => ((x[0] * x[0]) + (x[1] * x[1])) / 2;

    private static void RidgeGradient(ReadOnlySpan<double> x, Span<double> g) => x.CopyTo(g);

    [Prox(Value = nameof(Penalty))]
    private void Shrink(ReadOnlySpan<double> v, double step, Span<double> x) => (x[0], x[1]) = (v[0] / (1 + (3 * step)), v[1] / (1 + (3 * step)));

    private double Penalty(ReadOnlySpan<double> x) => 3 * Ridge(x);

    [Prox]
    private static void NonNegative(ReadOnlySpan<double> v, double step, Span<double> x) => (x[0], x[1]) = (Math.Max(v[0], 0), Math.Max(v[1], 0));
}
