using System.Numerics;

namespace Spingarn.Tests.Functions;

/// <summary>Repeatable parameters and points of one length. The matrices depend on the length alone.</summary>
internal sealed class Draw<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Random random;
    private readonly bool spoiled;

    /// <summary>When it is spoiled, the scalar is negative and entry 2 of every vector is NaN.</summary>
    public Draw(int length, int seed = 0, bool spoiled = false)
    {
        (Length, random, this.spoiled) = (length, new((1000 * seed) + length), spoiled);
        Size = spoiled ? -1 : random.Next(1, 48) / 16.0;
        Center = Parameter(length, _ => Uniform());
        Weights = Parameter(length, j => j % 5 == 3 ? 0 : 1 + Uniform());
        Lower = Parameter(length, j => j % 4 == 1 ? double.NegativeInfinity : j % 7 == 6 ? 0.25 : Uniform() - 1);
        Upper = Parameter(length, j => j % 3 == 1 ? double.PositiveInfinity : j % 7 == 6 ? 0.25 : Uniform() + 1);
        Tall = Observe(length + 5);
        Flat = Observe((length + 1) / 2);
    }

    public static double Huge => typeof(T) == typeof(double) ? 1e200 : 1e25;

    public int Length { get; }

    /// <summary>A weight, radius or total.</summary>
    public double Size { get; }

    public T[] Center { get; }

    public T[] Weights { get; }

    public T[] Lower { get; }

    public T[] Upper { get; }

    public (T[,] A, T[] B, T[] Labels) Tall { get; }

    public (T[,] A, T[] B, T[] Labels) Flat { get; }

    /// <summary>A singular matrix, once there are two coordinates.</summary>
    public T[,] Semidefinite
    {
        get
        {
            double[][] columns = Numbers.Transpose(Flat.A.Wide());
            return field ??= Numbers.Table<T>(Length, Length, (r, c) => Numbers.Dot(columns[r], columns[c]));
        }
    }

    public double Uniform() => (2 * random.NextDouble()) - 1;

    public double[] Repeat(double value) => Numbers.Each(Length, _ => value);

    public T[] Vector(Func<int, double> entry) => Numbers.Narrow<T>(Numbers.Each(Length, entry));

    /// <summary>Ordinary points, then zeros, ties, a ramp, an offset, mixed magnitudes, and huge and tiny values.</summary>
    public T[][] Points(double huge) =>
    [
        Vector(_ => 3 * Uniform()),
        Vector(_ => Uniform() / Length),
        Vector(_ => 0),
        Vector(_ => 2),
        Vector(_ => random.Next(-2, 3)),
        Vector(j => j / 8.0),
        Vector(_ => 1000 + Uniform()),
        Vector(_ => Uniform() * Math.Pow(10, 4 * Uniform())),
        Vector(_ => Uniform() * huge),
        Vector(_ => Uniform() / huge),
    ];

    /// <summary>Two scalar steps, and two diagonal ones with the widest spread that the solver uses.</summary>
    public T[][] Steps()
    {
        double spread = typeof(T) == typeof(double) ? 1e6 : 20;
        return [Vector(_ => 0.3), Vector(_ => 50), Vector(_ => Math.Pow(spread, Uniform() / 2)), Vector(_ => random.Next(2) == 0 ? 1 : 1 / spread)];
    }

    private T[] Parameter(int length, Func<int, double> entry) => Numbers.Narrow<T>(Numbers.Each(length, j => spoiled && j == 2 ? double.NaN : entry(j)));

    private (T[,] A, T[] B, T[] Labels) Observe(int rows)
    {
        var entries = new Random(rows + Length);
        return (Numbers.Table<T>(rows, Length, (_, _) => (2 * entries.NextDouble()) - 1), Parameter(rows, _ => Uniform()), Parameter(rows, _ => Uniform() < 0 ? -1 : 1));
    }
}
