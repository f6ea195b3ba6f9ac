using System;
using Spingarn;

// √(1 + r²) has slope r/√(1 + r²), which meets the penalty's 0.6 at r = −0.75. A target within 0.75 of zero gives zero.
[Problem]
internal sealed partial class Formulas
{
    public double[] Target { get; set; } = [3, -0.5, -2];

    public double Weight { get; set; } = 0.6;

    [Smooth(Lipschitz = 1.0)]
    private double Robust(double x, int i) => Math.Sqrt(1 + ((x - Target[i]) * (x - Target[i])));

    [Prox(Value = nameof(Penalty))]
    private double Shrink(double v, double step)
    {
        double threshold = step * Weight;
        if (v > threshold)
        {
            return v - threshold;
        }

        return v < -threshold ? v + threshold : 0;
    }

    private double Penalty(double x) => Weight * Math.Abs(x);
}
