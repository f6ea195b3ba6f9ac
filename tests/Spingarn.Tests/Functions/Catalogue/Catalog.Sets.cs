namespace Spingarn.Tests.Functions;

internal static partial class Catalog<T>
{
    [Section]
    internal static Dictionary<string, Func<Draw<T>, Specimen<T>>> Sets() => new()
    {
        ["NonNegative"] = d => Of(new NonNegative<T>(), Reference.Box(d.Repeat(0), d.Repeat(double.PositiveInfinity))),
        ["Point"] = d => Of(new Point<T>(d.Center), Reference.Box(d.Center.Wide(), d.Center.Wide()), (f, e) => f.SetCoordinates(e.Center)),
        ["Point, origin"] = d => Of(new Point<T>(), Reference.Box(d.Repeat(0), d.Repeat(0))),
        ["LInfinityBall"] = d => Of(new LInfinityBall<T>(d.Size), Reference.Cube(d.Size, d.Repeat(0)), (f, e) => f.Radius = e.Size),
        ["LInfinityBall, off center"] = d => Of(new LInfinityBall<T>(d.Size, d.Center), Reference.Cube(d.Size, d.Center.Wide()), (f, e) => f.SetCenter(e.Center), (f, e) => f.Radius = e.Size),
        ["L2Ball, many"] = d => Of(new L2Ball<T>(d.Size, 3, d.Length / 3), Reference.L2Balls(d.Size, d.Repeat(0), 3), (f, e) => f.Radius = e.Size),
        ["L2Ball, two off center"] = d => Of(TwoBalls(d), Reference.L2Balls(d.Size, d.Center.Wide(), d.Length / 2), (f, e) => f.SetCenter(e.Center), (f, e) => f.Radius = e.Size),

        // No finite offset is refused, so it is set together with the normal.
        ["HalfSpace"] = d => Of(new HalfSpace<T>(d.Center, -4 * d.Size), Reference.Slab(d.Center.Wide(), double.NegativeInfinity, -4 * d.Size), (f, e) => { f.SetNormal(e.Center); f.Offset = -4 * e.Size; }),
        ["Hyperplane"] = d => Of(new Hyperplane<T>(d.Center, d.Size), Reference.Slab(d.Center.Wide(), d.Size, d.Size), (f, e) => { f.SetNormal(e.Center); f.Offset = e.Size; }),
        ["Hyperplane, through the origin"] = d => Of(new Hyperplane<T>(d.Weights, 0), Reference.Slab(d.Weights.Wide(), 0, 0), (f, e) => f.SetNormal(e.Weights)),
        ["Slab"] = d => Of(new Slab<T>(d.Center, -d.Size, 2 * d.Size), Reference.Slab(d.Center.Wide(), -d.Size, 2 * d.Size), (f, e) => f.SetNormal(e.Center), (f, e) => f.SetBounds(-e.Size, 2 * e.Size)),
        ["AffineSet"] = d => Of(new AffineSet<T>(d.Flat.A, d.Flat.B), Reference.AffineSet(d.Flat.A.Wide(), d.Flat.B.Wide()), (f, e) => f.SetTarget(e.Flat.B)),
        ["AffineSet, dependent rows"] = d => Of(RepeatedEquations(d.Flat.A, d.Flat.B), Reference.AffineSet(d.Flat.A.Wide(), d.Flat.B.Wide())),
        ["SecondOrderCone"] = d => Of(new SecondOrderCone<T>(d.Length), Reference.SecondOrderCones(d.Length)),
        ["SecondOrderCone, many"] = d => Of(new SecondOrderCone<T>(3, d.Length / 3), Reference.SecondOrderCones(3)),
        ["RotatedSecondOrderCone"] = d => Of(new RotatedSecondOrderCone<T>(d.Length), Reference.RotatedCones(d.Length)),
        ["RotatedSecondOrderCone, many"] = d => Of(new RotatedSecondOrderCone<T>(3, d.Length / 3), Reference.RotatedCones(3)),
        ["ExponentialCone"] = d => Of(new ExponentialCone<T>(d.Length / 3), Reference.ExponentialCones()),
        ["PositiveSemidefiniteCone"] = d => Of(new PositiveSemidefiniteCone<T>(ShortSide(d.Length, 0)), Reference.SemidefiniteCones(ShortSide(d.Length, 0))),
        ["PositiveSemidefiniteCone, many"] = d => Of(new PositiveSemidefiniteCone<T>(2, d.Length / 4), Reference.SemidefiniteCones(2)),
        ["NuclearNorm"] = d => NuclearNormOf(d, ShortSide(d.Length, 0)),
        ["NuclearNorm, tall"] = d => NuclearNormOf(d, ShortSide(d.Length, 2) + 2),
        ["NuclearNorm, wide"] = d => NuclearNormOf(d, ShortSide(d.Length, 1)),
        ["NegativeLogDeterminant"] = d => Of(new NegativeLogDeterminant<T>(ShortSide(d.Length, 0), d.Size), Reference.NegativeLogDeterminant(ShortSide(d.Length, 0), d.Size), (f, e) => f.Weight = e.Size),
    };

    [Section]
    internal static Dictionary<string, Func<int, int>> SetLengths() => new()
    {
        // Decomposing hundreds of equations takes seconds.
        ["AffineSet"] = n => Math.Min(n, 130),
        ["AffineSet, dependent rows"] = n => Math.Min(n, 24),
        ["L2Ball, many"] = n => (n + 2) / 3 * 3,
        ["L2Ball, two off center"] = n => (n + 1) / 2 * 2,
        ["SecondOrderCone, many"] = n => (n + 2) / 3 * 3,
        ["RotatedSecondOrderCone"] = n => Math.Max(n, 2),
        ["RotatedSecondOrderCone, many"] = n => (n + 2) / 3 * 3,

        // The reference bisects within a bisection, so it gets few cones.
        ["ExponentialCone"] = n => Math.Min((n + 2) / 3, 8) * 3,
        ["PositiveSemidefiniteCone"] = n => MatrixLength(n, 0),
        ["PositiveSemidefiniteCone, many"] = n => (n + 3) / 4 * 4,
        ["NuclearNorm"] = n => MatrixLength(n, 0),
        ["NuclearNorm, tall"] = n => MatrixLength(n, 2),
        ["NuclearNorm, wide"] = n => MatrixLength(n, 1),
        ["NegativeLogDeterminant"] = n => MatrixLength(n, 0),
    };

    // Of the smallest matrix with at least this many entries whose long side is longer by the excess.
    private static int ShortSide(int length, int excess) => Enumerable.Range(1, length).First(side => side * (side + excess) >= length);

    private static int MatrixLength(int length, int excess) => ShortSide(length, excess) * (ShortSide(length, excess) + excess);

    private static Specimen<T> NuclearNormOf(Draw<T> d, int rows) =>
        Of(new NuclearNorm<T>(rows, d.Length / rows, d.Size), Reference.NuclearNorm(rows, d.Length / rows, d.Size), (f, e) => f.Weight = e.Size);

    private static L2Ball<T> TwoBalls(Draw<T> d)
    {
        var balls = new L2Ball<T>(d.Size, count: 2);
        balls.SetCenter(d.Center);
        return balls;
    }

    // Each equation, then each times −2 and times 0: more rows than columns, and exactly consistent.
    private static AffineSet<T> RepeatedEquations(T[,] a, T[] b)
    {
        (double[][] rows, double[] target, int m) = (a.Wide(), b.Wide(), b.Length);
        double[] factors = [1, -2, 0];
        return new(Numbers.Table<T>(3 * m, rows[0].Length, (r, c) => factors[r / m] * rows[r % m][c]), Numbers.Narrow<T>(Numbers.Each(3 * m, r => factors[r / m] * target[r % m])));
    }
}
