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
    public void StepsThatDifferWidelyGiveNoFalseBound()
    {
        // The center's largest entry is the weight above that of x, so x is the solution. These steps cost the prox its digits.
        float[] x = [0.7475675f, -0.50357026f, 0.8693321f, 1.5168968f, -0.14010257f];
        Problem<float> problem = new Problem<float>(5)
            .AddSmooth(new SquaredDistance<float>([.. x[..3], x[3] + 0.0625f, x[4]]))
            .AddProx(new SumOfLargest<float>(1, 0.0625));
        Certificate forged = new()
        {
            IsSinglePrecision = true,
            BasePoint = [.. x.Doubles()],
            Steps = [2105113088, 1, 2105113088, 1, 1],
            Terms = [new() { Point = [.. x.Doubles()], ProxSubgradient = [0, 0, 5.784228e-11f, 0.0625, 0] }],
        };

        CertificateReport report = CertificateChecker.Check(problem, new Forger<float>(problem, new(0)).MakeConsistent(forged));
        Assert.False(report.LowerBound > 0.0625 * (x[3] + 0.03125), report.ToString());
    }

    [Fact]
    public void ARayThatStartsFarBackIsFollowedToItsEnd()
    {
        // Along (1, 0) from so far back, Q(0) falls and x₁ ≤ 0 holds for longer than the checker looks.
        Certificate ray = new() { Kind = CertificateKind.Unboundedness, BasePoint = [-1e150, 0], Direction = [1, 0] };
        Problem<double> wall = new Problem<double>(2).AddSmooth(new Linear<double>([-1, 0])).AddProx(HalfSpace<double>([1, 0], 0));
        Assert.False(CertificateChecker.Check(new Problem<double>(2).AddSmooth(Opaque(Q(0, 0))), ray).IsValid);
        Assert.False(CertificateChecker.Check(wall, ray).IsValid);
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
