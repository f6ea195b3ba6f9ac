/// <summary>A quantity with a limit on its size.</summary>
internal sealed record Signal(string Name, string Unit, double Limit, Func<Moment, double> Of)
{
    private const double Degrees = 180 / Math.PI;

    public static Signal Acceleration { get; } = new("Acceleration", "m/s²", Crane.MaxAcceleration, moment => moment.Input);

    public static IReadOnlyList<Signal> All { get; } =
    [
        new("Speed", "m/s", Crane.MaxSpeed, moment => moment.State[Crane.Speed]),
        new("Swing", "°", Crane.MaxSwing * Degrees, moment => moment.State[Crane.Swing] * Degrees),
        Acceleration,
    ];
}
