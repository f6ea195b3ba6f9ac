using MathNet.Numerics.LinearAlgebra;

/// <summary>
/// A trolley with a load on a rope, linearized about hanging straight down. The input is the trolley's acceleration, held
/// for one period: the next state is A·state + B·input. Units are metres, seconds and radians.
/// </summary>
internal static class Crane
{
    public const int Position = 0, Speed = 1, Swing = 2, SwingRate = 3, States = 4;

    public const double Period = 0.1;
    public const double MaxAcceleration = 0.6;
    public const double MaxSpeed = 1;
    public const double MaxSwing = 4 * Math.PI / 180;

    private const double Gravity = 9.81;
    private const double Rope = 2;

    private static readonly double Frequency = Math.Sqrt(Gravity / Rope);
    private static readonly double Cos = Math.Cos(Frequency * Period), Sin = Math.Sin(Frequency * Period);

    public static Matrix<double> A { get; } = CreateMatrix.DenseOfArray(new[,]
    {
        { 1, Period, 0, 0 },
        { 0, 1, 0, 0 },
        { 0, 0, Cos, Sin / Frequency },
        { 0, 0, -Sin * Frequency, Cos },
    });

    public static Vector<double> B { get; } = CreateVector.DenseOfArray([Period * Period / 2, Period, (Cos - 1) / Gravity, -Sin * Frequency / Gravity]);
}
