using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Certificates;

/// <summary>A false subgradient passes the prox's test under a tiny step. Its error then counts all the way from its point to x.</summary>
public class ForgeryTests
{
    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-14)]
    [InlineData(1e-100)]
    public void AFarPointUnderATinyStepGivesNoFalseBound(double step)
    {
        // Q(3) + |x| is least at 2, where it is 2.5.
        Problem<double> problem = new Problem<double>(1).AddSmooth(Q(3)).AddProx(new L1Norm<double>(1));
        Certificate forged = new Forger<double>(problem, new(0)).MakeConsistent(new()
        {
            BasePoint = [3],
            Steps = [step],
            Terms = [new() { Point = [1000], ProxSubgradient = [0] }],
        });

        CertificateReport report = CertificateChecker.Check(problem, forged);
        Assert.True(report.IsValid, report.Reason);
        Assert.InRange(report.LowerBound!.Value, 0, 2.5);
    }

    [Fact]
    public void AFarPointOfAMappedTermGivesNoFalseBound()
    {
        Problem<float> problem = new Problem<float>(2).AddSmooth(new SquaredDistance<float>([3, 0])).AddProx(new L1Norm<float>(1), LinearMap.Slice<float>(2, 0, 2));
        Solver<float> solver = problem.CreateSolver();
        solver.Solve(new float[2]);
        Certificate own = solver.GetCertificate();
        Certificate edited = own with { Terms = [own.Terms[0] with { Point = own.Terms[0].Point.SetItem(1, 1e6) }] };

        Assert.InRange(CertificateChecker.Check(problem, own).LowerBound!.Value, 2.499, 2.5);
        Assert.False(CertificateChecker.Check(problem, edited).IsValid);
        CertificateReport report = CertificateChecker.Check(problem, new Forger<float>(problem, new(0)).MakeConsistent(edited));
        Assert.True(!report.IsValid || report.LowerBound <= 2.5, report.ToString());
    }

    [Fact]
    public void AFarBasePointGivesNoFalseBoundWhereAMapsSumsCancel()
    {
        // The cost is x·(1 − 1 + 2⁻²⁰), summed from parts that are a million times as large, and least at 0.
        double[,] map = { { 1 }, { 1 }, { 1 } };
        Problem<double> problem = new Problem<double>(1).AddSmooth(new Linear<double>([1.1, Math.ScaleB(1, -20), -1.1]), LinearMap.From(map), "cost").AddProx(new Box<double>(0, 1));
        var random = new Random(1);
        for (int k = 0; k < 200; k++)
        {
            Certificate forged = new() { BasePoint = [Math.Pow(10, random.Uniform(3, 15))], Steps = [1], Terms = [new() { Point = [0], ProxSubgradient = [-Math.ScaleB(1, -20)] }] };
            CertificateReport report = CertificateChecker.Check(problem, new Forger<double>(problem, random).MakeConsistent(forged));
            Assert.False(report.LowerBound > 0, report.ToString());
        }
    }
}
