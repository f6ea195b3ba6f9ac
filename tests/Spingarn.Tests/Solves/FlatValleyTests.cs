using System.Numerics;

namespace Spingarn.Tests.Solves;

public sealed class FlatValleyInFloat : FlatValleyTests<float>;

public sealed class FlatValleyInDouble : FlatValleyTests<double>;

/// <summary>(x − y)²/2 − x − y falls along the diagonal. Far out, the sum that makes its gradient absorbs the −1, and the gradient reads zero.</summary>
public abstract class FlatValleyTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static IEnumerable<object[]> Ways => from way in (string[])["accelerated", "plain", "mapped", "two sets", "own code"] from isAbsolute in (bool[])[false, true] select new object[] { way, isAbsolute };

    [Theory]
    [MemberData(nameof(Ways))]
    public void NoStartLeadsToConverged(string way, bool isAbsolute)
    {
        var options = new SolveOptions { Method = way == "plain" ? Method.Plain : Method.Accelerated, StationarityTolerance = isAbsolute ? 1e-3 : null, MaxIterations = 3000 };
        foreach (double start in (double[])[0, 1, 1e4, 1e8, 1e12, 1e17])
        {
            Problem<T> problem = Valley(way);
            Solver<T> solver = problem.CreateSolver();
            SolveResult result = solver.Solve(new[] { start + 1, start }.As<T>(), options);
            CertificateReport report = Expect.Valid(problem, solver);

            // The gradient's entries add up to −2, which no multiplier of these sets can cancel.
            Assert.True(result.Status != SolveStatus.Converged, $"from {start}: {result}");
            Assert.True(result.Status == SolveStatus.Unbounded || report.Stationarity > 0.1, $"from {start}: {result}; {report}");
            Assert.True(result.Status == SolveStatus.Unbounded || start > 1 || way == "own code", $"from {start}: {result}");
        }
    }

    [Fact]
    public void NorDoesAnyRandomValley()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_PROBLEMS") ?? "400", System.Globalization.CultureInfo.InvariantCulture), unbounded = 0;
        List<string> faults = [];
        for (int seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            (Problem<T> problem, string description) = RandomValley(random);
            (Solver<T> solver, double distance) = (problem.CreateSolver(), Math.Pow(1000, random.Next(-1, 4)));
            SolveResult result = solver.Solve(random.Vector(problem.Dimension, 0, distance).As<T>(), new() { MaxIterations = 1000 });
            unbounded += result.Status == SolveStatus.Unbounded ? 1 : 0;
            if (result.Status is SolveStatus.Converged or SolveStatus.Infeasible || (result.Status == SolveStatus.Unbounded && !CertificateChecker.Check(problem, solver.GetCertificate()).IsValid))
            {
                faults.Add($"seed {seed}, {description}, from {distance}: {result}");
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} false claims:\n{string.Join('\n', faults.Take(25))}");
        Assert.InRange(unbounded, count / 8, count);
    }

    // Every row is orthogonal to a direction of small whole numbers, along which the tilt falls faster than any penalty rises.
    private static (Problem<T>, string) RandomValley(Random random)
    {
        (int n, int loss, int penalty, double scale) = (random.Next(2, 9), random.Next(6), random.Next(6), Math.ScaleB(1, random.Next(-10, 11)));
        double[] direction = [.. Enumerable.Range(0, n).Select(j => j == 0 ? 1.0 : random.Next(3))];
        double[][] rows = [.. Enumerable.Range(0, random.Next(1, 2 * n)).Select(_ => direction.Select(_ => (double)random.Next(-3, 4)).ToArray())];
        Array.ForEach(rows, row => row[0] -= row.Dot(direction));
        T[] tilt = direction.Select(entry => scale * (entry > 0 ? -random.Uniform(0.5, 1) : random.Uniform())).As<T>(), labels = rows.Select(_ => (2.0 * random.Next(2)) - 1).As<T>();
        var quadratic = new Quadratic<T>(rows.Gram().Select(row => row.Select(entry => scale * entry).ToArray()).ToArray().Matrix<T>(), tilt);
        var problem = new Problem<T>(n);
        _ = loss switch
        {
            0 => problem.AddSmooth(quadratic),
            1 => problem.AddSmooth(new SmoothFunction<T>(x => T.CreateTruncating(quadratic.Value(x)), (x, gradient) => quadratic.Gradient(x, gradient))),
            2 => problem.AddSmooth(new LeastSquares<T>(rows.Matrix<T>(), labels, scale)).AddSmooth(new Linear<T>(tilt)),
            3 => problem.AddSmooth(new Logistic<T>(rows.Matrix<T>(), labels, scale)).AddSmooth(new Linear<T>(tilt)),
            4 => problem.AddSmooth(new LeastSquares<T>(rows.Matrix<T>(), labels, scale)).AddProx(new Linear<T>(tilt)),
            _ => problem.AddSmooth(new SmoothFunction<T>(x => T.CreateTruncating(quadratic.Value(x)), (x, gradient) => quadratic.Gradient(x, gradient), quadratic.Lipschitz)),
        };
        _ = penalty switch
        {
            0 => problem,
            1 => problem.AddProx(new NonNegative<T>()),
            2 => problem.AddProx(new L1Norm<T>(scale / 8)),
            3 => problem.AddProx(new L2Norm<T>(scale / 8)).AddProx(new NonNegative<T>()),
            4 => problem.AddProx(new TotalVariation<T>(scale / 128)),
            _ => problem.AddProx(new HalfSpace<T>(direction.Select(entry => -entry).As<T>(), -1)),
        };
        return (problem, $"n = {n}, loss {loss}, penalty {penalty}");
    }

    private static Problem<T> Valley(string way)
    {
        var cost = new Quadratic<T>(new double[][] { [1, -1], [-1, 1] }.Matrix<T>(), [T.NegativeOne, T.NegativeOne]);
        Problem<T> problem = new Problem<T>(2).AddSmooth(way == "own code" ? new SmoothFunction<T>(x => T.CreateTruncating(cost.Value(x)), (x, gradient) => cost.Gradient(x, gradient)) : cost);
        _ = way == "two sets" ? problem.AddProx(new HalfSpace<T>([T.One, T.CreateChecked(-3)], 5)) : problem;
        return way == "mapped" ? problem.AddProx(new NonNegative<T>(), LinearMap.From(new double[][] { [1, 2] }.Matrix<T>())) : problem.AddProx(new NonNegative<T>());
    }
}
