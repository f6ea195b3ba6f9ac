namespace Spingarn.Tests.Solves;

/// <summary>Which route a problem takes, as <see cref="Solver{T}.Info"/> tells it.</summary>
public partial class RouteTests
{
    private const int N = 5;

    private static readonly double[][] Rows = new Random(1).Rows(12, N);
    private static readonly double[] Targets = new Random(2).Vector(12, -3, 3);

    public static TheoryData<string, SolveAlgorithm, SolveAlgorithm> Routes => new()
    {
        { "plain", SolveAlgorithm.Spingarn, SolveAlgorithm.Spingarn },
        { "variation", SolveAlgorithm.ForwardBackward, SolveAlgorithm.ForwardBackward },
        { "ball", SolveAlgorithm.ForwardBackward, SolveAlgorithm.ForwardBackward },
        { "lasso", SolveAlgorithm.ForwardBackward, SolveAlgorithm.PrimalActiveSet },
        { "ridge", SolveAlgorithm.ForwardBackward, SolveAlgorithm.PrimalActiveSet },
        { "simplex", SolveAlgorithm.ForwardBackward, SolveAlgorithm.PrimalActiveSet },
        { "capped", SolveAlgorithm.ForwardBackward, SolveAlgorithm.PrimalActiveSet },
        { "scaled", SolveAlgorithm.ForwardBackward, SolveAlgorithm.PrimalActiveSet },
        { "rows", SolveAlgorithm.Admm, SolveAlgorithm.DualActiveSet },
        { "deviations", SolveAlgorithm.Admm, SolveAlgorithm.SemismoothNewton },
        { "cone", SolveAlgorithm.Admm, SolveAlgorithm.Admm },
    };

    private static LeastSquares<double> Fit => new(Rows.Matrix<double>(), Targets);

    private static Quadratic<double> Cost => new(Rows.Gram().Matrix<double>(), Targets.AsSpan(0, N));

    [Theory]
    [MemberData(nameof(Routes))]
    public void AUsersClassTakesTheRouteOfItsTwin(string name, SolveAlgorithm method, SolveAlgorithm source)
    {
        var options = new SolveOptions { Method = name == "plain" ? Method.Plain : Method.Accelerated };
        (double[] builtIn, SolveResult expected, SolveInfo route) = Solve(Make(name, f => f, phi => phi), options);
        (double[] own, SolveResult found, SolveInfo ownRoute) = Solve(Make(name, f => new SmoothTwin(f), phi => new ProxTwin(phi)), options);
        Assert.Equal((method, source), (route.Method, route.Source));
        Assert.Equal(route, ownRoute);
        Assert.Equal(expected.Iterations, found.Iterations);
        Expect.Close(builtIn, own, 1e-9);

        // Merged terms share one point.
        Assert.True(method != SolveAlgorithm.ForwardBackward || found.Consensus == 0);
    }

    [Theory]
    [InlineData("lasso")]
    [InlineData("simplex")]
    [InlineData("capped")]
    [InlineData("scaled")]
    public void AUsersClassGetsALaneLikeItsTwin(string name)
    {
        double[] expected = Solve(Make(name, f => f, phi => phi), null).X;
        foreach (bool isTwin in (bool[])[false, true])
        {
            (ISmoothFunction<double> f, IProxFunction<double> first, IProxFunction<double> second) = Members(name);
            BatchSolver<double> batch = Open.CreateBatchSolver(
                () => isTwin
                    ? new() { Cost = new SmoothTwin(f), First = new ProxTwin(first), Second = new ProxTwin(second) }
                    : new() { Cost = f, First = first, Second = second },
                (_, _) => { });
            var x = new double[N];
            batch.Solve(x, new SolveResult[1]);
            Assert.Equal(SolveAlgorithm.Lanes, batch.GetInfo(0).Source);
            Assert.True(CertificateChecker.Check(batch.Describe(0), batch.GetCertificate(0)).IsValid);
            Expect.Close(expected, x, 1e-9);
        }
    }

    [Fact]
    public void ABatchSaysWhyAnInstanceGotNoLane()
    {
        BatchSolver<double> batch = Open.CreateBatchSolver(() => new() { Cost = Fit, First = new L2Ball<double>(0.1), Second = new L1Norm<double>(1) }, (_, _) => { });
        batch.Solve(new double[N], new SolveResult[1]);
        Assert.Equal(SolveAlgorithm.ForwardBackward, batch.GetInfo(0).Method);
        Assert.StartsWith("Lanes take only boxes", batch.GetInfo(0).SkipReason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("lasso", null)]
    [InlineData("rows", null)]
    [InlineData("ball", "only boxes, a simplex and separable penalties")]
    [InlineData("deviations", "every proximal term to be a box")]
    public void InfoSaysWhyAFasterRouteWasSkipped(string name, string? reason)
    {
        SolveInfo info = Solve(Make(name, f => f, phi => phi), null).Info;
        Assert.Equal(reason is null, info.SkipReason is null);
        Assert.Contains(reason ?? "", info.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void InfoTellsGeneratedCodeAndCountsFactorizationsWithoutAllocating()
    {
        var problem = new Inlined { Cost = Cost };
        (Solver<double> generated, Solver<double> generic) = (problem.CreateSolver(), problem.Describe().CreateSolver());
        Assert.Equal(default, generated.Info);
        var x = new double[N];
        generic.Solve(new double[N]);
        generated.Solve(x);
        Assert.Equal((true, false), (generated.Info.RanGeneratedCode, generic.Info.RanGeneratedCode));
        Assert.Equal((LinearSolverKind.Dense, 1, GapEvidence.Proved), (generated.Info.LinearSolver, generated.Info.Factorizations, generated.Info.Gap));
        generated.Solve(x, new() { WarmStart = true });
        Assert.Equal(0, generated.Info.Factorizations);
        Expect.NoAllocation(() => _ = generated.Info);
    }

    [Fact]
    public void AGapWithNoBoundAtHandIsEstimated()
    {
        Problem<double> problem = new Problem<double>(N).AddSmooth(Terms.Opaque(Fit));
        Assert.Equal(GapEvidence.Estimated, Solve(problem, null).Info.Gap);
        Assert.Equal(GapEvidence.None, Solve(problem, new() { StationarityTolerance = 1e-3 }).Info.Gap);
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public void ProgressComesOnEveryRouteAndChangesNothing(string name, SolveAlgorithm method, SolveAlgorithm source)
    {
        List<SolveProgress> reports = [];
        var options = new SolveOptions { Method = name == "plain" ? Method.Plain : Method.Accelerated };
        (double[] quiet, SolveResult expected, _) = Solve(Make(name, f => f, phi => phi), options);
        (double[] watched, SolveResult found, _) = Solve(Make(name, f => f, phi => phi), options with { Progress = reports.Add });
        Assert.Equal(expected, found);
        Assert.Equal(quiet, watched);
        Assert.Equal(found.Iterations, reports[^1].Iterations);
        if ((method, source) == (SolveAlgorithm.Admm, SolveAlgorithm.Admm))
        {
            // All but the one Newton step of each turn, which finds that the cone couples its rows.
            Assert.InRange(reports.Count, found.Iterations - Math.Log2(found.Iterations), found.Iterations);
        }
    }

    private static (double[] X, SolveResult Result, SolveInfo Info) Solve(Problem<double> problem, SolveOptions? options)
    {
        Solver<double> solver = problem.CreateSolver();
        var x = new double[N];
        SolveResult result = solver.Solve(x, options);
        Assert.Equal(SolveStatus.Converged, result.Status);
        Expect.Valid(problem, solver);
        return (x, result, solver.Info);
    }

    private static (ISmoothFunction<double> F, IProxFunction<double> First, IProxFunction<double> Second) Members(string name) => name switch
    {
        "variation" => (Fit, new TotalVariation<double>(0.3), new L1Norm<double>(0.2)),
        "ball" => (Fit, new L2Ball<double>(0.5), new L1Norm<double>(0.2)),
        "ridge" => (Fit, new ElasticNet<double>(0.5, 0.5), new Box<double>(-0.5, 0.6)),
        "simplex" => (Cost, new Simplex<double>(), new Box<double>(0.01, 0.5)),
        "capped" => (Cost, new CappedSimplex<double>(0.4), new Box<double>(0.01, 2)),
        "scaled" => (new ScaledSmooth<double>(Cost, 3), new L1Norm<double>([1, 0, 2, 0.5, 0.1]), new Box<double>(-0.5, double.PositiveInfinity)),
        _ => (Fit, new L1Norm<double>(0.2), new Box<double>(-0.5, 0.6)),
    };

    private static Problem<double> Make(
        string name, Func<ISmoothFunction<double>, ISmoothFunction<double>> smooth, Func<IProxFunction<double>, IProxFunction<double>> prox)
    {
        var problem = new Problem<double>(N);
        ILinearMap<double> map = LinearMap.From(Rows.Matrix<double>());
        (ISmoothFunction<double> f, IProxFunction<double> first, IProxFunction<double> second) = Members(name);
        return name switch
        {
            "rows" => problem.AddSmooth(smooth(Cost)).AddProx(prox(new Box<double>(-0.2, 0.3)), map),
            "deviations" => problem.AddSmooth(smooth(new SquaredDistance<double>(new double[N], 0.01))).AddProx(prox(new Pinball<double>(0.3, Targets)), map),
            "cone" => problem.AddSmooth(smooth(Cost)).AddProx(prox(new L2Ball<double>(0.3)), map),
            _ => problem.AddSmooth(smooth(f)).AddProx(prox(first)).AddProx(prox(second)),
        };
    }

    [Problem(Dimension = N)]
    private sealed partial class Open
    {
        [Smooth] public required ISmoothFunction<double> Cost { get; init; }

        [Prox] public required IProxFunction<double> First { get; init; }

        [Prox] public required IProxFunction<double> Second { get; init; }
    }

    [Problem(Dimension = N)]
    private sealed partial class Inlined
    {
        [Smooth] public required Quadratic<double> Cost { get; init; }

        [Prox] public Box<double> Limits { get; } = new(-0.3, 0.3);
    }
}
