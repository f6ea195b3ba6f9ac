using System;
using Spingarn;

// The positions are u0 and u0/2 + u1, which reach their targets at (0.8, 0.4).
[Problem]
internal sealed partial class Rollout
{
    public double[] Target { get; } = [0.8, 0.8];

    [Smooth(Lipschitz = 4)]
    private double Tracking(ReadOnlySpan<double> u)
    {
        double position = 0, cost = 0;
        for (int t = 0; t < u.Length; t++)
        {
            position = 0.5 * position + u[t];
            double miss = position - Target[t];
            cost += miss * miss;
        }

        return cost;
    }
}
