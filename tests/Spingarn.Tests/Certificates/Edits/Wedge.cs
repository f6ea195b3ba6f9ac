using System.Numerics;

namespace Spingarn.Tests.Certificates;

/// <summary>
/// Random inequalities ⟨a_i, x⟩ ≤ b_i whose normals add up to zero, and the same with the last one tilted. The tilted
/// normals are independent, so those meet, and they limit the cost. All numbers are exact in float too.
/// </summary>
internal sealed class Wedge<T> : INearMiss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[][] rows;
    private readonly double[] offsets;
    private readonly double[] units;
    private readonly int form;
    private readonly double tilt;

    // Whether the inequalities without the tilt do not meet. Otherwise the cost falls without limit in them.
    private readonly bool isInfeasible;

    public Wedge(Random random)
    {
        int n = random.Next(2, 7), count = random.Next(1, n), spread = random.Next(2) * 8;
        bool isDouble = typeof(T) == typeof(double);
        double Small() => random.Next(1, 5) / 4.0 * ((2 * random.Next(2)) - 1);
        units = [.. Enumerable.Range(0, n).Select(_ => Math.ScaleB(1, random.Next(-spread, spread + 1)))];
        double[][] some = [.. Enumerable.Range(0, count).Select(i => units.Select((_, j) => j < count ? (j == i ? 1 : 0) : Small()).ToArray())];
        rows = [.. some, [.. units.Select((_, j) => -some.Sum(row => row[j]))]];
        isInfeasible = random.Next(3) > 0;
        offsets = [.. some.Select(_ => Small()), 0];
        offsets[^1] = -offsets.Sum() + (isInfeasible ? -1 : 1);
        tilt = Math.ScaleB(1, -random.Next(4, isDouble ? 31 : 22));

        // A set in the user's code shows its normal only as finely as it computes.
        form = random.Next(isDouble ? 4 : 3);
    }

    public Problem<T> Unsolvable => Make(0);

    public Problem<T> Solvable => Make(tilt);

    public override string ToString() => $"a wedge of form {form}, tilt {tilt}";

    // The tilted normals add up to the tilt in one coordinate, so that coordinate has an upper bound.
    private Problem<T> Make(double amount)
    {
        int n = units.Length, last = rows.Length - 1;
        double[][] normals = [.. rows.Select((row, i) => row.Select((a, j) => (i == last && j == last ? a + amount : a) * units[j]).ToArray())];
        var problem = new Problem<T>(n);
        problem.AddSmooth(isInfeasible ? new SquaredDistance<T>(new T[n]) : new Linear<T>(units.Select((unit, j) => j == last ? -unit : 0).As<T>()), "cost");
        if (form == 0)
        {
            return problem.AddProx(new Box<T>(offsets.Select(_ => double.NegativeInfinity).As<T>(), offsets.As<T>()), LinearMap.From(normals.Matrix<T>()), "rows");
        }

        for (int i = 0; i <= last; i++)
        {
            IProxFunction<T> set = form == 3 ? Terms.HalfSpace<T>(normals[i], offsets[i]) : new HalfSpace<T>(normals[i].As<T>(), offsets[i]);
            _ = form == 2 ? problem.AddProx(set, LinearMap.Slice<T>(n, 0, n), "row") : problem.AddProx(set, "row");
        }

        return problem;
    }
}
