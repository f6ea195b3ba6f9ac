using System.Numerics;

namespace Spingarn.Tests.Solves;

public sealed class PolisherInFloat : PolishTests<float>;

public sealed class PolisherInDouble : PolishTests<double>;

/// <summary>Small quadratic problems take few iterations, however they are conditioned. Each is built around its solution.</summary>
public abstract class PolishTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Weight = 0.25, Ridge = 0.125;

    public static IEnumerable<object[]> Cases => from kind in (string[])["box", "lasso", "net", "simplex"] from n in (int[])[2, 7, 16, 33] select new object[] { kind, n };

    private static bool IsDouble => typeof(T) == typeof(double);

    [Theory]
    [MemberData(nameof(Cases))]
    public void EverySolveOfALoopIsShortAndRight(string kind, int n)
    {
        var random = new Random(n);
        double[,] p = Hessian(random, n, least: IsDouble ? 1.0 / 8192 : 1.0 / 32);
        var cost = new Quadratic<T>(Convert(p), new T[n]);
        Problem<T> problem = new Problem<T>(n).AddSmooth(cost).AddProx(kind == "simplex" ? new Simplex<T>() : new Box<T>(-1, 1));
        _ = kind == "lasso" ? problem.AddProx(new L1Norm<T>(Weight)) : kind == "net" ? problem.AddProx(new ElasticNet<T>(Weight, Ridge)) : problem;
        (Solver<T> solver, var x, var warm) = (problem.CreateSolver(), new T[n], new SolveOptions { WarmStart = true });
        for (int turn = 0; turn < 40; turn++)
        {
            (double[] solution, double[] subgradient) = Draw(random, kind, n);
            cost.SetLinear([.. Enumerable.Range(0, n).Select(i => T.CreateChecked(-subgradient[i] - solution.Select((entry, j) => p[i, j] * entry).Sum()))]);
            SolveResult result = solver.Solve(x, turn % 4 == 0 ? null : warm);

            Assert.True(result.Status == SolveStatus.Converged && result.Iterations <= 6 + (n * n / 15), $"turn {turn}: {result}");
            Expect.Close(solution, x.Select(double.CreateChecked), IsDouble ? 1e-6 : 2e-2, $"turn {turn}");
            Expect.Valid(problem, solver);
        }

        T[] first = new T[n], second = [.. first.Select(_ => T.One)];
        Expect.NoAllocation(() =>
        {
            cost.SetLinear(first);
            solver.Solve(x, warm);
            cost.SetLinear(second);
            solver.Solve(x, warm);
        });
    }

    [Theory]
    [InlineData("box")]
    [InlineData("lasso")]
    [InlineData("simplex")]
    public void ASingularProblemInAnyUnitsGetsNoFalseClaim(string kind)
    {
        const int Count = 400;
        int converged = 0;
        for (int seed = 0; seed < Count; seed++)
        {
            var random = new Random(seed);
            (int n, double scale) = (random.Next(2, 25), Math.ScaleB(1, random.Next(-20, 21)));
            double[,] p = Hessian(random, n, least: 0);
            (double[] solution, double[] subgradient) = Draw(random, kind, n);
            double[] q = [.. Enumerable.Range(0, n).Select(i => -subgradient[i] - solution.Select((entry, j) => p[i, j] * entry).Sum())];
            Problem<T> problem = new Problem<T>(n).AddSmooth(new Quadratic<T>(Convert(p, scale), q.Select(entry => scale * entry).As<T>())).AddProx(kind == "simplex" ? new Simplex<T>() : new Box<T>(-1, 1));
            _ = kind == "lasso" ? problem.AddProx(new L1Norm<T>(scale * Weight)) : problem;
            (Solver<T> solver, T[] x) = (problem.CreateSolver(), random.Vector(n, -3, 3).As<T>());
            SolveResult result = solver.Solve(x, new() { MaxIterations = 3000 });

            double Objective(double[] z) => z.Select((entry, i) => (entry * (q[i] + (z.Select((other, j) => p[i, j] * other).Sum() / 2))) + (kind == "lasso" ? Weight * Math.Abs(entry) : 0)).Sum();
            double error = Math.Abs(Objective(x.Doubles()) - Objective(solution)) / (1 + Math.Abs(Objective(solution)));
            Assert.True(result.Status == SolveStatus.Converged ? error < (IsDouble ? 1e-8 : 1e-4) : result.Status == SolveStatus.PrecisionLimit, $"seed {seed}: {result}, error {error}");
            Expect.Valid(problem, solver);
            converged += result.Status == SolveStatus.Converged ? 1 : 0;
        }

        Assert.InRange(converged, 0.98 * Count, Count);
    }

    // All but n/2 eigenvalues are the least, and the entries are exact in float.
    private static double[,] Hessian(Random random, int n, double least)
    {
        int[][] rows = [.. Enumerable.Range(0, n / 2).Select(_ => Enumerable.Range(0, n).Select(_ => random.Next(1, 4) * ((2 * random.Next(2)) - 1)).ToArray())];
        var p = new double[n, n];
        for (int k = 0; k < n * n; k++)
        {
            p[k / n, k % n] = (rows.Sum(row => row[k / n] * row[k % n]) / 16.0) + (k / n != k % n ? 0 : least);
        }

        return p;
    }

    // A point, and a subgradient of the φ there.
    private static (double[] Solution, double[] Subgradient) Draw(Random random, string kind, int n)
    {
        double[] x = [.. Enumerable.Range(0, n).Select(j => j == 0 ? 0.5 : random.Next(4) switch { 0 => 0, 1 => (2 * random.Next(2)) - 1, _ => random.NextDouble() - 0.5 })];
        if (kind == "simplex")
        {
            double total = x.Sum(Math.Abs);
            return ([.. x.Select(entry => Math.Abs(entry) / total)], [.. x.Select(entry => entry == 0 ? 0.2 - random.NextDouble() : 0.3)]);
        }

        (double weight, double ridge) = (kind == "box" ? 0 : Weight, kind == "net" ? Ridge : 0);
        return (x, [.. x.Select(entry => (weight * (entry == 0 ? random.NextDouble() - 0.5 : Math.Sign(entry))) + (ridge * entry) + (Math.Abs(entry) == 1 ? entry * (0.1 + random.NextDouble()) : 0))]);
    }

    private static T[,] Convert(double[,] p, double scale = 1) => Enumerable.Range(0, p.GetLength(0)).Select(i => Enumerable.Range(0, p.GetLength(0)).Select(j => scale * p[i, j]).ToArray()).ToArray().Matrix<T>();
}

public sealed partial class StaleFactorTests
{
    [Fact]
    public void AFactorThatNoLongerFitsDoesNoHarm()
    {
        // The two matrices have one diagonal, so the change does not show there.
        var problem = new Swapped { Cost = new(new double[,] { { 2, 1.9 }, { 1.9, 2 } }, [-3, -1]) };
        Solver<double> solver = problem.CreateSolver();
        var x = new double[2];
        solver.Solve(x);
        problem.Cost = new(new double[,] { { 2, -1 }, { -1, 2 } }, [-3, 0]);

        Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { WarmStart = true }).Status);
        Expect.Close([2, 1], x, 1e-7);
    }

    [Problem(Dimension = 2)]
    private sealed partial class Swapped
    {
        [Smooth] public required Quadratic<double> Cost { get; set; }

        [Prox] public Box<double> Limits { get; } = new(-20, 20);
    }
}
