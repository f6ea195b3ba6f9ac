using Spingarn;

namespace Snapshots;

/// <summary>Chooses a leaking tank's inflows, so that its level stays near a target.</summary>
[Problem]
internal sealed partial class Tank
{
    public double Target { get; set; } = 1;

    [Prox]
    public Box<double> Valve { get; } = new(0, 0.6);

    [Smooth]
    public double Deviation(ReadOnlySpan<double> inflows)
    {
        double level = 0, cost = 0;
        foreach (double inflow in inflows)
        {
            level = (0.9 * level) + inflow;
            cost += (level - Target) * (level - Target);
        }

        return cost;
    }
}
