using Spingarn;

/// <summary>The accelerations of the next three seconds that cost least, among those that keep every limit.</summary>
[Problem(Dimension = Horizon)]
internal sealed partial class Plan
{
    public const int Horizon = 30;

    [Smooth] public required Quadratic<double> Cost { get; init; }

    [Prox] public Box<double> InputLimits { get; } = new(-Crane.MaxAcceleration, Crane.MaxAcceleration);

    [Prox(Of = nameof(Response))] public required Box<double> StateLimits { get; init; }

    /// <summary>What the accelerations add to the speed and the swing at each step of the horizon.</summary>
    public required ILinearMap<double> Response { get; init; }
}
