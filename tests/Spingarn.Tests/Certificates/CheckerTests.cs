using System.Collections.Immutable;
using Spingarn.Tests.Plain;
using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Certificates;

public class CheckerTests
{
    [Theory]
    [InlineData(Method.Plain, 7)]
    [InlineData(Method.Plain, 100_000)]
    [InlineData(Method.Accelerated, 3)]
    [InlineData(Method.Accelerated, 100_000)]
    public void AnyOnePartChangedIsRejected(Method method, int iterations)
    {
        foreach ((Solver<double> solver, Problem<double> problem) in new[] { Trace.Create("members"), Trace.Create("methods"), ReferenceProblems.InDouble("bounded-lasso") })
        {
            solver.Solve(new double[problem.Dimension], new() { Method = method, MaxIterations = iterations });
            Expect.Valid(problem, solver);
            Assert.All(Alterations(solver.GetCertificate()), altered =>
            {
                CertificateReport report = CertificateChecker.Check(problem, altered.Certificate);
                Assert.False(report.IsValid, altered.Part);
                Assert.NotEmpty(report.Reason!);
                Assert.Null(report.LowerBound);
            });
        }
    }

    [Fact]
    public void ACertificateOfAnotherProblemIsRejected()
    {
        var problem = new BoundedLasso { Fit = ReferenceProblems.Fit<double>("bounded-lasso") };
        Solver<double> solver = problem.CreateSolver();
        solver.Solve(new double[10]);
        Certificate certificate = solver.GetCertificate();
        string? Reason(BoundedLasso other) => CertificateChecker.Check(other.Describe(), certificate).Reason;

        Assert.Null(Reason(new() { Fit = ReferenceProblems.Fit<double>("bounded-lasso") }));
        Assert.Contains("Fit", Reason(new() { Fit = ReferenceProblems.Fit<double>("lasso-raw") }));
        Assert.Contains("Sparsity", Reason(new() { Fit = problem.Fit, Sparsity = new(1.000001) }));
        Assert.Contains("Limits", Reason(new() { Fit = problem.Fit, Limits = new(-20, 20.000001) }));
        Assert.Contains("2 terms", CertificateChecker.Check(ReferenceProblems.InDouble("lasso").Problem, certificate).Reason);
        Assert.Contains("10 entries instead of 50", CertificateChecker.Check(ReferenceProblems.InDouble("portfolio").Problem, certificate).Reason);
        Assert.Contains("double", CertificateChecker.Check(ReferenceProblems.InFloat("bounded-lasso").Problem, certificate).Reason);
    }

    [Fact]
    public void AConsistentForgeryIsCaughtByTheInclusion()
    {
        // It claims that x = 1 minimizes Q(5) + |x|, with sums that add up; but 4 is no subgradient of |x|.
        Problem<double> problem = new Problem<double>(1).AddSmooth(Q(5)).AddProx(new L1Norm<double>(1));
        Certificate Forge(double step) => Residuals.Claim(new()
        {
            BasePoint = [1],
            Solution = [1],
            Steps = [step],
            Objective = 9,
            Terms = [new() { Point = [1], Subgradient = [0], ProxSubgradient = [4] }],
        });

        Assert.Contains("is not one at the point", CertificateChecker.Check(problem, Forge(1)).Reason);

        // A tiny step hides the fault from the prox, and then the rounding that goes with it makes the claim worthless.
        CertificateReport report = CertificateChecker.Check(problem, Forge(1e-20));
        Assert.True(report.Stationarity >= 3 && !(report.LowerBound > 4.5), report.ToString());
        Assert.False(CertificateChecker.Check(problem, Forge(1e-20) with { Stationarity = 0 }).IsValid);
    }

    [Fact]
    public void AMalformedCertificateGetsAReasonAndNoException()
    {
        Problem<double> problem = new Problem<double>(1).AddSmooth(Q(5));
        Certificate sound = new() { BasePoint = [5], Solution = [5], Steps = [1], Terms = [new() { Point = [5], Subgradient = [0], ProxSubgradient = [0] }] };
        Assert.True(CertificateChecker.Check(problem, Residuals.Claim(sound)).IsValid);
        Assert.All(
            [new(), sound with { BasePoint = default }, sound with { Terms = default }, sound with { Terms = [null!] }, sound with { Steps = [0] },
                sound with { BasePoint = [double.NaN] }, sound with { Kind = (CertificateKind)9 }, Residuals.Claim(sound) with { Objective = double.NaN }],
            (Certificate certificate) => Assert.StartsWith("Invalid: ", CertificateChecker.Check(problem, certificate).ToString()));
    }

    [Fact]
    public void MultipliersOfMergedTermsAreThoseOfTheClosedForm()
    {
        // On [1, 2], Q((−3, 9, 2.5)) + |x| is least at (1, 2, 1.5), where |x| has slope 1 and the box takes the rest.
        Problem<double> problem = new Problem<double>(3).AddSmooth(Q(-3, 9, 2.5)).AddProx(new L1Norm<double>(1)).AddProx(new Box<double>(1, 2));
        Solver<double> solver = problem.CreateSolver();
        solver.Solve(new double[3]);
        Expect.Valid(problem, solver);
        Expect.Close([1, 1, 1, -5, 6, 0], solver.GetCertificate().Terms.SelectMany(term => term.ProxSubgradient), 1e-9);
    }

    private static IEnumerable<(string Part, Certificate Certificate)> Alterations(Certificate c)
    {
        static IEnumerable<ImmutableArray<double>> Nudged(ImmutableArray<double> vector) => vector.Select((entry, j) => vector.SetItem(j, entry + 1e-6));

        IEnumerable<(string, Certificate)> InTerm(int i, TermCertificate t) =>
            Nudged(t.Point).Select(v => ("point", t with { Point = v }))
            .Concat(Nudged(t.Subgradient).Select(v => ("subgradient", t with { Subgradient = v })))
            .Concat(Nudged(t.ProxSubgradient).Select(v => ("prox subgradient", t with { ProxSubgradient = v })))
            .Append(("epsilon", t with { Epsilon = t.Epsilon + 1e-6 }))
            .Append(("negative epsilon", t with { Epsilon = t.Epsilon - 1e-6 }))
            .Select(pair => ($"{pair.Item1} of term {i}", c with { Terms = c.Terms.SetItem(i, pair.Item2) }));

        return
        [
            .. Nudged(c.BasePoint).Select(v => ("base point", c with { BasePoint = v })),
            .. Nudged(c.Solution).Select(v => ("solution", c with { Solution = v })),
            .. c.Terms.SelectMany((term, i) => InTerm(i, term)),

            // Where every point is zero there is no rounding for a step to scale, and any step tells the truth.
            .. c.Steps.Index().Where(step => c.Terms.Any(term => Math.Abs(term.Point[step.Index]) > 1e-6)).Select(step => ("step", c with { Steps = c.Steps.SetItem(step.Index, step.Item * 2) })),
            ("rounding", c with { Rounding = c.Rounding / 2 }),
            ("objective", c with { Objective = c.Objective * (1 - 1e-9) }),
            ("stationarity", c with { Stationarity = c.Stationarity / 2 }),
            ("consensus", c with { Consensus = c.Consensus + 1e-9 }),
            ("sum of epsilons", c with { Epsilon = c.Epsilon + 1e-9 }),
            ("kind", c with { Kind = CertificateKind.Infeasibility }),
            ("precision", c with { IsSinglePrecision = true }),
            ("direction", c with { Direction = c.BasePoint }),
            ("order of terms", c with { Terms = [.. c.Terms.Reverse()] }),
            ("a term less", c with { Terms = c.Terms.RemoveAt(0) }),
        ];
    }
}
