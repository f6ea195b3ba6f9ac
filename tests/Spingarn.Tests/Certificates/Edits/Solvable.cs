using System.Numerics;
using Spingarn.Tests.Functions;
using Spingarn.Tests.Maps;
using Spingarn.Tests.Properties;

namespace Spingarn.Tests.Certificates;

/// <summary>A random problem that has a solution, and a number that its optimum is not above.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Ceiling">The objective at a solution by a reference in double, plus the rounding of that.</param>
/// <param name="Description">What a failure calls it.</param>
internal sealed record Solvable<T>(Problem<T> Problem, double Ceiling, string Description)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Rounding = 4e-15;

    private static readonly string[] Proxes = [.. Catalog<T>.All.Where(name => Catalog<T>.Make(name, Catalog<T>.Draw(name, 3)).Function is IProxFunction<T>)];

    public static Solvable<T> Draw(Random random) => random.Next(4) switch
    {
        0 => WithoutMaps(random),
        1 => WithMaps(random),
        2 => FromCatalog(random),
        _ => Regression(random),
    };

    // Its sets are rounded to T, so its solution may lie outside them by that much.
    private static Solvable<T> WithoutMaps(Random random)
    {
        var known = new KnownOptimum<T>(random.Next());
        return new(known.Problem, known.Optimum + ((Rounding + (2 * Scalar.Epsilon<T>())) * known.Size), known.Description);
    }

    private static Solvable<T> WithMaps(Random random)
    {
        var known = new KnownMappedProblem<T>(random.Next());
        bool isUsable = known.Truth == SolveStatus.Converged && known.Problem.Dimension <= 12;
        return isUsable ? new(known.Problem, known.Optimum + (Rounding * known.Size), known.Description) : WithMaps(random);
    }

    // ‖x − v‖²/2 + φ(x), whose solution is the reference's prox.
    private static Solvable<T> FromCatalog(Random random)
    {
        string name = Proxes[random.Next(Proxes.Length)];
        Draw<T> draw = Catalog<T>.Draw(name, random.Next(1, 7), random.Next(1_000_000));
        Specimen<T> phi = Catalog<T>.Make(name, draw);
        T[] v = draw.Vector(_ => 3 * draw.Uniform());
        double[] x = phi.Reference.Prox!(v.Doubles(), draw.Repeat(1));
        double distance = x.Zip(v.Doubles(), (a, b) => (a - b) * (a - b)).Sum() / 2, value = phi.Reference.Value(x);
        Problem<T> problem = new Problem<T>(v.Length).AddSmooth(new SquaredDistance<T>(v), "pull");
        _ = random.Next(2) == 0 ? problem.AddProx(phi.Proximal, name) : problem.AddProx(phi.Proximal, LinearMap.Slice<T>(v.Length, 0, v.Length), name);
        return new(problem, distance + value + (phi.Reference.Slack * Rounding * (1 + distance + Math.Abs(value))), $"{name}, n = {v.Length}");
    }

    // Terms that are never negative, with a free intercept. Each sample comes with its mirror image, so x = 0 is a solution.
    private static Solvable<T> Regression(Random random)
    {
        int n = random.Next(1, 6), kind = random.Next(5);
        double unit = Math.ScaleB(1, random.Next(-10, 11));
        double[][] half = [.. Enumerable.Range(0, n + random.Next(1, 6)).Select(_ => Enumerable.Range(0, n).Select(j => j == 0 ? 1 : random.Next(-8, 9) * unit).ToArray())];
        double[] some = [.. half.Select(_ => kind is 0 or 4 ? 1 : random.Next(9) / 4.0)], targets = [.. some, .. some.Select(target => -target)];
        T[,] data = half.Concat(half).ToArray().Matrix<T>();
        ILinearMap<T> map = LinearMap.From(data);
        var problem = new Problem<T>(n);
        double optimum = kind switch
        {
            0 => targets.Length,
            1 => some.Sum(),
            2 => some.Max(),
            3 => some.Dot(some),
            _ => targets.Length * Math.Log(2),
        };
        _ = kind switch
        {
            0 => problem.AddProx(new Hinge<T>(targets.As<T>()), map, "hinge"),
            1 => problem.AddProx(new Pinball<T>(0.5, targets.As<T>()), map, "pinball"),
            2 => problem.AddProx(new Translated<T>(new LInfinityNorm<T>(1), targets.As<T>()), map, "largest"),
            3 => problem.AddSmooth(new SquaredDistance<T>(targets.As<T>()), map, "squares"),
            _ => problem.AddSmooth(new Logistic<T>(data, targets.As<T>()), "logistic"),
        };

        T[] weights = Enumerable.Range(0, n).Select(j => j == 0 ? 0 : unit).As<T>();
        _ = random.Next(3) switch
        {
            0 => problem.AddProx(new L1Norm<T>(weights), "lasso"),
            1 => problem.AddProx(new SquaredL2Norm<T>(weights), "ridge"),
            _ => problem,
        };
        return new(problem, optimum * (1 + Rounding), $"regression of kind {kind}, n = {n}");
    }
}
