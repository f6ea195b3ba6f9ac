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

    private static Problem<T> Valley(string way)
    {
        var cost = new Quadratic<T>(new double[][] { [1, -1], [-1, 1] }.Matrix<T>(), [T.NegativeOne, T.NegativeOne]);
        Problem<T> problem = new Problem<T>(2).AddSmooth(way == "own code" ? new SmoothFunction<T>(x => T.CreateTruncating(cost.Value(x)), (x, gradient) => cost.Gradient(x, gradient)) : cost);
        _ = way == "two sets" ? problem.AddProx(new HalfSpace<T>([T.One, T.CreateChecked(-3)], 5)) : problem;
        return way == "mapped" ? problem.AddProx(new NonNegative<T>(), LinearMap.From(new double[][] { [1, 2] }.Matrix<T>())) : problem.AddProx(new NonNegative<T>());
    }
}
