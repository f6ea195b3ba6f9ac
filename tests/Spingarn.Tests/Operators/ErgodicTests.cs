using System.Text.Json;
using Spingarn.Tests.Plain;

namespace Spingarn.Tests.Operators;

public class ErgodicTests
{
    [Theory]
    [InlineData("members")]
    [InlineData("methods")]
    [InlineData("arrays")]
    [InlineData("generic")]
    public void TheMeansOfAlgorithm5MatchTheIndependentTrace(string form)
    {
        (Solver<double> solver, Problem<double> problem) = Trace.Create(form);
        foreach (JsonElement iteration in Trace.File.GetProperty("iterations").EnumerateArray())
        {
            double[] x = Trace.File.GetProperty("x0").Vector(), without = [.. x];
            SolveOptions options = Trace.Options(iteration.GetProperty("k").GetInt32());
            solver.Solve(without, options);
            Assert.Throws<InvalidOperationException>(solver.GetErgodicCertificate);
            solver.Solve(x, options with { Ergodic = true });
            Assert.Equal(without, x);

            InclusionCertificate mean = solver.GetErgodicCertificate();
            Expect.Close(iteration.GetProperty("ergodicPoints").Rows().SelectMany(row => row), mean.Terms.SelectMany(term => term.Point), 1e-10);
            Expect.Close(iteration.GetProperty("ergodicU").Rows().SelectMany(row => row), mean.Terms.SelectMany(term => term.Value), 1e-10);
            Expect.Close(iteration.GetProperty("ergodicEpsilon").Vector(), mean.Terms.Select(term => term.Epsilon), 1e-10);
            Expect.Close(iteration.GetProperty("ergodicSmoothEpsilon").Vector(), mean.Terms.Select(term => term.SmoothEpsilon), 1e-10);

            // Only the two losses that are the user's own code have no conjugate.
            CertificateReport report = CertificateChecker.Check(problem, mean);
            Assert.True(report.IsValid, report.Reason);
            Assert.Equal(form == "methods" ? ["First", "Second"] : [], report.TakenOnTrust.Select(claim => claim.Split(' ')[0]));
        }
    }

    [Fact]
    public void TheCheckerRejectsAnAlteredErgodicCertificate()
    {
        (Solver<double> solver, Problem<double> problem) = Trace.Create("members");
        solver.Solve([1, 1, 1, 1, 1], Trace.Options(30) with { Ergodic = true });
        InclusionCertificate c = solver.GetErgodicCertificate();

        // The claimed residuals are made to fit, so that only the inclusions can give a change away.
        InclusionCertificate With(int i, Inclusion term)
        {
            InclusionCertificate altered = c with { Terms = c.Terms.SetItem(i, term) };
            return altered with { Residuals = InclusionSet.Of(altered).SumResiduals<double>() };
        }

        Assert.True(CertificateChecker.Check(problem, With(0, c.Terms[0])).IsValid);
        InclusionCertificate[] forgeries =
        [
            .. c.Terms.Select((t, i) => With(i, t with { Epsilon = t.Epsilon / 100, SmoothEpsilon = t.SmoothEpsilon / 100 })),
            .. c.Terms.Select((t, i) => With(i, t with { SmoothValue = t.SmoothValue.SetItem(0, t.SmoothValue[0] + 10) })),
            .. c.Terms.Select((t, i) => With(i, t with { Value = t.Value.SetItem(0, t.Value[0] + 30) })),
            .. c.Terms.Select((t, i) => With(i, t with { Point = t.Point.SetItem(0, 3) })),
            c with { Residuals = c.Residuals with { Stationarity = c.Residuals.Stationarity * 0.999 } },
            c with { Residuals = c.Residuals with { Consensus = 0 } },
            c with { Residuals = c.Residuals with { Epsilon = 0 } },
            c with { Terms = c.Terms.RemoveAt(0) },
            c with { Step = 0 },
        ];
        Assert.All(forgeries, forgery => Assert.False(CertificateChecker.Check(problem, forgery).IsValid));
    }

    [Theory]
    [InlineData(0.99, false)]
    [InlineData(1.01, true)]
    public void TheCheckerNeedsTheEpsilonOfTheClosedForm(double share, bool isValid)
    {
        bool Accepts(MonotoneOperator<double> monotone, double[] x, double[] v, double epsilon)
        {
            var certificate = new InclusionCertificate { Step = 1, Terms = [new() { Point = [.. x], Value = [.. v], Epsilon = share * epsilon }], Residuals = new(v.Norm(), 0, share * epsilon) };
            return CertificateChecker.Check(monotone, certificate) is { IsValid: true, TakenOnTrust: [] };
        }

        // |x| − vx; the support function less vx; (v − x)²/2; and r′S⁺r/4 with S = diag(2, 0).
        MonotoneOperator<double> affine = MonotoneOperator.Affine(new double[,] { { 2, 1 }, { -1, 0 } }, [0, 0]), norm = MonotoneOperator.Subdifferential(1, prox: new L1Norm<double>(1));
        Assert.Equal(isValid, Accepts(norm, [2], [0.25], 1.5));
        Assert.Equal(isValid, Accepts(MonotoneOperator.NormalCone(2, new L2Ball<double>(1)), [0.6, 0], [3, 4], 3.2));
        Assert.Equal(isValid, Accepts(MonotoneOperator.Subdifferential(1, smooth: Terms.Q(0)), [1], [4], 4.5));
        Assert.Equal(isValid, Accepts(affine, [1, 1], [7, -1], 2));
        Assert.Equal(isValid, Accepts(MonotoneOperator.Product([norm, affine]), [2, 1, 1], [0.25, 7, -1], 3.5));

        // Outside the conjugate's domain, and in a direction where the map is skew, no ε is enough.
        Assert.False(Accepts(norm, [2], [1.01], 100));
        Assert.False(Accepts(affine, [1, 1], [3, -0.9], 100));
    }

    [Fact]
    public void TheErgodicEpsilonSurvivesALargeOffset()
    {
        // Shifting the problem by 1e6 changes no ε, but the difference of two sums of size 1e12 would lose them.
        double Epsilon(double offset) =>
            new HybridProximalExtragradient<double>(MonotoneOperator.Subdifferential(1, prox: Terms.Q(offset)), 0.1).Solve([offset + 0.01], Instances.Run(40, 0)).Ergodic.Epsilon;

        double[] errors = [.. Enumerable.Range(1, 40).Select(k => 0.01 / Math.Pow(1.1, k))];
        double variance = errors.Average(e => Math.Pow(e - errors.Average(), 2));
        Assert.Equal(1, Epsilon(0) / variance, 1e-12);
        Assert.Equal(1, Epsilon(1e6) / variance, 1e-5);
    }

    [Fact]
    public void KeepingTheMeansAllocatesNothingAndNeedsThePlainMethod()
    {
        Solver<double> solver = new TraceMembers().CreateSolver();
        (SolveOptions options, double[] x) = (Trace.Options(2000) with { Ergodic = true }, new double[5]);
        solver.Solve(x, options with { MaxIterations = 1 });
        Expect.NoAllocation(() => solver.Solve(x, options));
        Assert.Contains("Method.Plain", Assert.Throws<ArgumentException>(() => solver.Solve(x, new() { Ergodic = true })).Message);
    }
}
