using static Spingarn.Tests.Maps.ProgramTests;
using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Maps;

public class MappedReuseTests
{
    private static readonly SolveOptions Warm = new() { WarmStart = true };

    // The first solve takes the shortest way, and the later ones the others: none may find its memory missing.
    [Theory]
    [InlineData(0.0, 8)]
    [InlineData(1.0, 8)]
    [InlineData(0.0, 300)]
    [InlineData(1.0, 300)]
    public void UpdatesAllocateNothingWhateverTheyLeadTo(double curvature, int n)
    {
        (Linear<double> tilt, SquaredDistance<double> ridge, Box<double> rise, Box<double> range) = (new(new double[n]), new(new double[n], curvature), new(-1, 1), new(-1, 1));
        Solver<double> solver = new Problem<double>(n).AddSmooth(tilt).AddSmooth(ridge).AddProx(rise, LinearMap.Differences<double>(n), "Rise").AddProx(range).CreateSolver();
        double[] x = new double[n], multipliers = new double[n - 1], slope = new Random(n).Vector(n, -3, 4);
        var statuses = new SolveStatus[4];
        solver.Solve(x);

        void Update()
        {
            tilt.SetCoefficients(slope);
            statuses[0] = solver.Solve(x, Warm).Status;
            solver.GetMultipliers("Rise", multipliers);
            rise.SetBounds(1, 1);
            statuses[1] = solver.Solve(x, Warm).Status;
            range.SetBounds(double.NegativeInfinity, double.PositiveInfinity);
            statuses[2] = solver.Solve(x, Warm).Status;
            ridge.Weight += 1;
            statuses[3] = solver.Solve(x).Status;
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Update();

        // The runtime itself may take a little when it compiles a method, but less than one vector of the large problem.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
        Assert.Equal([SolveStatus.Converged, SolveStatus.Infeasible, curvature > 0 ? SolveStatus.Converged : SolveStatus.Unbounded, SolveStatus.Converged], statuses);
        Expect.NoAllocation(Update);
    }

    [Fact]
    public void NewVectorsAndEqualMatricesNeedNoNewFactor()
    {
        double[,] p = { { 2, 1 }, { 1, 2 } }, g = { { 1, 1 }, { 1, -1 } };
        Problem<double> problem = Program(new Quadratic<double>(p, [-9, 1]), g, [-1, -1], [1, 1]);
        Solver<double> solver = problem.CreateSolver();
        int total = 0;
        int Factorizations()
        {
            Assert.Equal(SolveStatus.Converged, solver.Solve(new double[2], Expect.Plain).Status);
            return total += solver.Info.Factorizations;
        }

        // P for the penalty parameters, and then K.
        Assert.Equal(2, Factorizations());
        problem.Replace("Cost", new Quadratic<double>(p, [4, 4]));
        problem.Replace("Limits", new Box<double>(-2, 3));
        problem.ReplaceMap("Limits", LinearMap.From(g));
        Assert.Equal(2, Factorizations());

        // An equality has another weight.
        problem.Replace("Limits", new Box<double>(1, 1));
        Assert.Equal(3, Factorizations());
        problem.ReplaceMap("Limits", LinearMap.From(p));
        Assert.Equal(5, Factorizations());
    }

    [Fact]
    public void AColdSolveGivesTheSameBitsWhateverCameBefore()
    {
        foreach (int seed in Enumerable.Range(0, 150))
        {
            var known = new KnownMappedProblem<double>(seed);
            Solver<double> used = known.Problem.CreateSolver();
            double[] fresh = [.. known.Start], again = [.. known.Start];
            var options = new SolveOptions { MaxIterations = 300 };
            used.Solve(known.Solution.Select(x => -3 * x).ToArray(), options with { Tolerance = 1e-3 });

            Assert.Equal(known.Problem.CreateSolver().Solve(fresh, options), used.Solve(again, options));
            Assert.Equal(fresh, again);
        }
    }

    [Fact]
    public void AWarmStartAtTheSolutionEndsAtOnce()
    {
        List<(int Cold, int Warm)> iterations = [];
        foreach (KnownMappedProblem<double> known in Enumerable.Range(0, 150).Select(seed => new KnownMappedProblem<double>(seed)))
        {
            Solver<double> solver = known.Problem.CreateSolver();
            double[] x = [.. known.Start];
            if (solver.Solve(x, new() { MaxIterations = 2000 }) is { Status: SolveStatus.Converged } cold)
            {
                SolveResult warm = solver.Solve(x, Warm);
                Assert.Equal(SolveStatus.Converged, warm.Status);
                Assert.Equal(known.Optimum, warm.Objective, 1e-6 * known.Size);
                iterations.Add((cold.Iterations, warm.Iterations));
            }
        }

        Assert.InRange(iterations.Sum(pair => pair.Warm), 100, iterations.Sum(pair => pair.Cold) / 5);
    }

    // Each step has its own cold solve as the reference, and bounds come and go, and close to equalities.
    [Theory]
    [InlineData(9)]
    [InlineData(3)]
    public void WarmSolvesFollowChangingData(int rank)
    {
        var random = new Random(rank);
        double[][] g = random.Rows(10, 6);
        var cost = new Quadratic<double>(random.Rows(rank, 6).Gram().Matrix<double>(), new double[6]);
        var limits = new Box<double>(new double[10], new double[10]);
        Problem<double> problem = new Problem<double>(6).AddSmooth(cost).AddProx(limits, LinearMap.From(g.Matrix<double>())).AddProx(new Box<double>(-9, 9));
        Solver<double> solver = problem.CreateSolver();
        var x = new double[6];
        for (int step = 0; step < 300; step++)
        {
            double Room() => random.Next(6) switch { 0 => 0, 1 => double.PositiveInfinity, _ => random.NextDouble() };
            double[] inside = random.Vector(6);
            cost.SetLinear(random.Vector(6, -5, 5));
            limits.SetBounds([.. g.Select(row => row.Dot(inside) - Room())], [.. g.Select(row => row.Dot(inside) + Room())]);
            SolveResult warm = solver.Solve(x, Warm), cold = problem.CreateSolver().Solve(new double[6]);

            Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (cold.Status, warm.Status));
            Expect.Close([cold.Objective], [warm.Objective], 1e-7);
            Expect.Valid(problem, solver);
        }
    }

    [Fact]
    public void ASolverFollowsAProblemThatGainsAMap()
    {
        Problem<double> problem = new Problem<double>(2).AddSmooth(Q(3, 1));
        Solver<double> solver = problem.CreateSolver();
        var x = new double[2];
        solver.Solve(x, Warm);
        problem.AddProx(new Box<double>(0, 9), LinearMap.Differences<double>(2));
        solver.Solve(x, Warm);
        Expect.Close([2, 2], x, 1e-9);
        Expect.Valid(problem, solver);
    }
}
