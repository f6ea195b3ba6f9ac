namespace Spingarn.Tests.Solves;

/// <summary>An answer meets the domain of a penalty only to the tolerance.</summary>
public class DomainTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnEntropyWithTinyEntriesHasAFiniteObjective(bool isMapped)
    {
        // The least of c′x + Σ x·log x over Σx = 1 is −log Σ exp(−c).
        double[] c = [0, 1, 40, 50, 60, 70, 80, 90], ones = [.. c.Select(_ => 1.0)], x = new double[c.Length];
        Problem<double> problem = new Problem<double>(c.Length).AddSmooth(new Linear<double>(c)).AddProx(new Hyperplane<double>(ones, 1));
        _ = isMapped ? problem.AddProx(new NegativeEntropy<double>(1), LinearMap.Slice<double>(c.Length, 0, c.Length)) : problem.AddProx(new NegativeEntropy<double>(1));

        SolveResult result = Expect.Status(SolveStatus.Converged, problem, x);
        Assert.Equal(-Math.Log(c.Sum(cost => Math.Exp(-cost))), result.Objective, 1e-7);
        Assert.InRange(result.ConstraintViolation, Math.Max(0, -x.Min()), 1e-8);
    }

    [Fact]
    public void TheDistanceToADomainIsAViolation()
    {
        Problem<double> problem = new Problem<double>(1).AddProx(new HalfSpace<double>([1], -3)).AddProx(new NegativeEntropy<double>(1));
        SolveResult result = problem.CreateSolver().Solve(new double[1], new() { MaxIterations = 50 });
        Assert.NotEqual(SolveStatus.Converged, result.Status);
        Assert.Equal(3, result.ConstraintViolation, 1e-12);
    }
}
