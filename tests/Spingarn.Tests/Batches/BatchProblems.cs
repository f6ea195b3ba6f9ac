using System.Numerics;

namespace Spingarn.Tests.Batches;

/// <summary>The minimizer is the target, soft-thresholded and then clipped.</summary>
[Problem(Dimension = 3)]
internal sealed partial class Follower
{
    [Smooth] public SquaredDistance<double> Goal { get; set; } = new(new double[3], weight: 2);

    [Prox] public L1Norm<double> Effort { get; } = new(1.0);

    [Prox] public Box<double> Limits { get; } = new(-1, 2);

    [Prox] public Box<double> Fence { get; } = new(-5, 5);

    public static double Minimizer(double target) => Math.Clamp(target - Math.Clamp(target, -0.5, 0.5), -1, 2);
}

/// <summary>Members that can hold every kind of instance, in and out of lanes.</summary>
internal abstract class Mixture<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int N = 6;

    [Smooth] public LeastSquares<T> Fit { get; set; } = null!;

    [Smooth] public Linear<T> Tilt { get; set; } = null!;

    [Prox] public IProxFunction<T> Structure { get; set; } = null!;

    [Prox] public Box<T> Limits { get; set; } = null!;
}

[Problem(Dimension = N)]
internal sealed partial class DoubleMixture : Mixture<double>
{
}

[Problem(Dimension = N)]
internal sealed partial class FloatMixture : Mixture<float>
{
}

[Problem(Dimension = 2)]
internal sealed partial class Valley
{
    [Smooth] public Quadratic<double> Cost { get; set; } = new(new double[,] { { 1, -1 }, { -1, 1 } }, [0, 0]);
}

/// <summary>No lane can hold a method.</summary>
[Problem(Dimension = 1)]
internal sealed partial class Exponential
{
    public double Rate { get; set; }

    [Smooth] private double Loss(double x) => Math.Exp(x) - (Rate * x);
}
