using System.Collections.Immutable;
using Spingarn.Tests.Storage;
using static Spingarn.Tests.Maps.ProgramTests;
using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Maps;

public class MappedCertificateTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void AnyEntryChangedIsRejected()
    {
        Problem<double> problem = Program(Q(3, -1, 2), new double[,] { { 1, 1, 0 }, { 0, 2, 1 } }, [-Infinity, 3], [1, Infinity])
            .AddProx(new L1Norm<double>(0.5), LinearMap.Differences<double>(3)).AddProx(new L2Ball<double>(3));
        Solver<double> solver = problem.CreateSolver();
        Assert.Equal(SolveStatus.Converged, solver.Solve(new double[3]).Status);
        Certificate c = Certificate.Load(new MemoryStream(Saved.Bytes(solver.GetCertificate())));
        static IEnumerable<ImmutableArray<double>> Changes(ImmutableArray<double> v) => v.Select((entry, j) => v.SetItem(j, entry + 1e-5)).Append(v.Add(0));

        IEnumerable<Certificate> altered = Changes(c.BasePoint).Select(v => c with { BasePoint = v })
            .Concat(Changes(c.Solution).Select(v => c with { Solution = v }))
            .Concat(c.Terms.SelectMany((t, i) => Changes(t.Point).Select(v => t with { Point = v })
                .Concat(Changes(t.Subgradient).Select(v => t with { Subgradient = v }))
                .Concat(Changes(t.ProxSubgradient).Select(v => t with { ProxSubgradient = v }))
                .Concat([t with { Steps = [] }, t with { Epsilon = 1e-5 }])
                .Select(term => c with { Terms = c.Terms.SetItem(i, term) })))
            .Concat([c with { Objective = c.Objective + 1e-9 }, c with { Stationarity = 0 }, c with { Consensus = 1 }, c with { Steps = c.BasePoint }]);
        Assert.True(CertificateChecker.Check(problem, c).IsValid);
        Assert.All(altered, certificate => Assert.False(CertificateChecker.Check(problem, certificate).IsValid));
        problem.ReplaceMap("Limits", LinearMap.From(new double[,] { { 1, 1, 0 }, { 0, 2, 1.000001 } }));
        Assert.Contains("Limits", CertificateChecker.Check(problem, c).Reason);
    }

    [Theory]
    [InlineData(1e-20)]
    [InlineData(1e30)]
    public void NoStepLetsAMultiplierLeaveItsBound(double step)
    {
        // It claims that x = 1 minimizes Q(5) over 0 ≤ x ≤ 2, with sums that add up.
        Problem<double> problem = Program(Q(5), new double[,] { { 1 } }, [0], [2]);
        Certificate forged = new() { BasePoint = [1], Solution = [1], Objective = 8, Terms = [new() { Point = [1], Subgradient = [0], ProxSubgradient = [4], Steps = [step] }] };
        Assert.Contains("not at the one that its multiplier", CertificateChecker.Check(problem, MappedTally<double>.Of(Evaluator<double>.Of(problem).Terms, forged).Claim(forged)).Reason);
    }

    [Fact]
    public void AHugeStepProvesOnlyWhatHoldsAtTheProxsOwnPoint()
    {
        Problem<double> problem = new Problem<double>(1).AddSmooth(Q(5)).AddProx(new L2Ball<double>(2));
        Certificate forged = new() { BasePoint = [1], Solution = [1], Steps = [1e30], Objective = 8, Terms = [new() { Point = [1], Subgradient = [0], ProxSubgradient = [4] }] };
        CertificateReport report = CertificateChecker.Check(problem, Residuals.Claim(forged));
        Assert.True(!report.IsValid || (report.Consensus > 0.99 && !(report.LowerBound > 4.5)), report.ToString());
    }

    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void InfeasibleRowsHaveFarkassWitness(Method method)
    {
        // x₀ ≤ 1 and x₁ ≤ 1 leave no room for x₀ + x₁ ≥ 3, so the normals are a multiple of (1, 1, −1).
        double[,] g = { { 1, 0 }, { 0, 1 }, { 1, 1 } };
        Problem<double> problem = Program(Q(0, 0), g, [-Infinity, -Infinity, 3], [1, 1, Infinity]);
        Solver<double> solver = problem.CreateSolver();
        Assert.Equal(SolveStatus.Infeasible, solver.Solve(new double[2], new() { Method = method }).Status);
        Certificate witness = Certificate.Load(new MemoryStream(Saved.Bytes(solver.GetCertificate())));
        ImmutableArray<double> normals = witness.Terms[0].ProxSubgradient;

        Expect.Close([1, 1, -1], normals.Select(w => w / Math.Abs(normals[0])), 1e-9);
        Assert.True(CertificateChecker.Check(problem, witness).IsValid);
        Assert.Contains("rounding", CertificateChecker.Check(Program(Q(0, 0), g, [-Infinity, -Infinity, 2], [1, 1, Infinity]), witness).Reason);
        Assert.Contains("cancel", CertificateChecker.Check(Program(Q(0, 0), g, [-Infinity, -Infinity, 3], [1, Infinity, Infinity]), witness).Reason);
        Assert.Throws<InvalidOperationException>(() => solver.GetMultipliers("Limits", new double[3]));
    }

    [Theory]
    [InlineData(1e-9, 1.0)]
    [InlineData(1e-3, 1e30)]
    public void AViolatedRowOfZerosIsInfeasible(double violation, double other) =>
        Expect.Status(SolveStatus.Infeasible, Program(Q(0), new double[,] { { 0 }, { 1 } }, [-Infinity, -other], [-violation, other]), new double[1]);

    [Fact]
    public void ABallThatMissesAHalfSpaceIsInfeasible() =>
        Expect.Status(SolveStatus.Infeasible, Program(Q(5, 0), new double[,] { { 1, 1 } }, [2], [Infinity]).AddProx(new L2Ball<double>(1)), new double[2]);

    [Fact]
    public void RowsThatMeetFarAwayAreNotInfeasible()
    {
        Problem<double> problem = Program(Q(0, 0), new double[,] { { 1, -1 }, { 1, -1.000001 } }, [1, -Infinity], [Infinity, 0]);
        double[] x = [0, 0];
        SolveResult result = problem.CreateSolver().Solve(x, new() { MaxIterations = 3000 });
        Assert.True(result.Status == SolveStatus.Converged ? Math.Abs(x[1] - 1e6) < 1 : result.Status is SolveStatus.PrecisionLimit or SolveStatus.IterationLimit, result.ToString());
    }

    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void AnUnboundedProgramHasARay(Method method)
    {
        Problem<double> Strip(double slope) => Program(new Linear<double>([-1, -1]), new double[,] { { 1, -3 }, { 1, -slope } }, [1, -Infinity], [Infinity, 2]);
        Solver<double> solver = Strip(3).CreateSolver();
        Assert.Equal(SolveStatus.Unbounded, solver.Solve(new double[2], new() { Method = method }).Status);

        Expect.Close([1, 1.0 / 3], solver.GetCertificate().Direction, 1e-12);
        Expect.Valid(Strip(3), solver);
        Assert.False(CertificateChecker.Check(Strip(2.999999999), solver.GetCertificate()).IsValid);
    }
}
