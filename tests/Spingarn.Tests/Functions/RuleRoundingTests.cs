using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

public sealed class RuleRoundingInFloat : RuleRoundingTests<float>;

public sealed class RuleRoundingInDouble : RuleRoundingTests<double>;

/// <summary>Large numbers inside a function cause neither a false Converged nor a rejected certificate.</summary>
public abstract class RuleRoundingTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int N = 4;

    private static readonly double[] Target = [0.8, -1.3, 2.1, 0.4];
    private static readonly double[] Direction = [0.5, 0.5, -0.5, 0.5];

    // Each gives a term from a shift, and the minimizer of ‖x − v‖²/2 plus that term.
    private static readonly Dictionary<string, Func<double[], (IFunction<T> Function, double[] V, double[] Solution)>> Terms = new()
    {
        ["L1 norm"] = c => (Kinked(c), Target, Reference.KinkedAt(c, Ones(0.7), Ones(0)).Prox!(Target, Ones(1))),
        ["L1 norm, near its kink"] = c => (Kinked(c), Near(c), Reference.KinkedAt(c, Ones(0.7), Ones(0)).Prox!(Near(c), Ones(1))),
        ["ball through the origin"] = c => (Round(c, Norm(c)), Target, OntoBall(c, Target)),
        ["ball with a center of its own"] = c => (new L2Ball<T>(Norm(c), Narrow<T>(c)), Target, OntoBall(c, Target)),
        ["ball, far away"] = c => (Round(c, 0.75), Target, Reference.L2Ball(0.75, c).Prox!(Target, Ones(1))),
        ["ball, near its center"] = c => (Round(c, 0.75), Near(c), Reference.L2Ball(0.75, c).Prox!(Near(c), Ones(1))),
        ["tilt that cancels a kink"] = c => (new Tilted<T>(new L1Norm<T>(c[0]), Narrow<T>(c)), Target, Reference.KinkedAt(Ones(0), Ones(c[0]), c).Prox!(Target, Ones(1))),
    };

    public static IEnumerable<object[]> Cases => from term in Terms.Keys from way in (string[])["accelerated", "plain", "beside a box", "mapped"] select new object[] { term, way };

    private static double Accuracy => typeof(T) == typeof(double) ? 1e-6 : 1e-2;

    [Theory]
    [MemberData(nameof(Cases))]
    public void ShiftOfAnySizeGivesAnHonestStatus(string term, string way)
    {
        List<string> faults = [];
        for (int power = -6; power <= 9; power++)
        {
            // A power of two keeps the radius of the ball through the origin exact.
            double size = Math.ScaleB(1, (int)Math.Round(power * Math.Log2(10)));
            (IFunction<T> f, double[] v, double[] solution) = Terms[term](Each(N, j => size * Direction[j]));
            Problem<T> problem = new Problem<T>(N).AddSmooth(new SquaredDistance<T>(Narrow<T>(v)));
            _ = way == "mapped" ? problem.AddProx((IProxFunction<T>)f, LinearMap.Slice<T>(N, 0, N)) : problem.AddProx((IProxFunction<T>)f);
            _ = way == "beside a box" ? problem.AddProx(new Box<T>(-1e12, 1e12)) : problem;

            // A solution far below the rounding of v is hard with or without a shift.
            bool mustConverge = size * Epsilon<T>() < 1e-4 * Accuracy && Norm(solution) > Math.Sqrt(Epsilon<T>());
            if (Fault(problem, way == "plain" ? Method.Plain : Method.Accelerated, solution, mustConverge) is string fault)
            {
                faults.Add($"shift 1e{power}: {fault}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void InactiveSetCostsNoPrecision(double scale)
    {
        T[] v = Narrow<T>(Each(N, j => scale * Target[j])), x = Narrow<T>(Ones(1));
        Expect.Status(SolveStatus.Converged, new Problem<T>(N).AddSmooth(new SquaredDistance<T>(v)).AddProx(Round(Ones(1e9), 4e9)), x);
        AssertNear(v.Wide(), x.Wide(), Accuracy, "the solution");
    }

    [Fact]
    public void ForcesThatCancelInsideOneFunctionAreAScale()
    {
        var x = new T[N];
        Expect.Status(SolveStatus.Converged, new Problem<T>(N).AddProx(new Tilted<T>(new Simplex<T>(), Narrow<T>(Target))), x);
        AssertNear([0, 1, 0, 0], x.Wide(), Accuracy, "the vertex");
        Expect.Status(SolveStatus.Converged, new Problem<T>(N).AddProx(new Translated<T>(new TotalVariation<T>(1), Narrow<T>(Target))), x);
        AssertNear(Ones(x.Wide()[0] - Target[0]), Minus(x.Wide(), Target), Accuracy, "the level");
    }

    [Fact]
    public void LonePenaltyFarAwayIsNotTakenForFlat() =>
        Assert.Null(Fault(new Problem<T>(N).AddProx(Kinked(Ones(1 / Epsilon<T>() / Epsilon<T>()))), Method.Accelerated, Ones(1 / Epsilon<T>() / Epsilon<T>()), mustConverge: false));

    [Fact]
    public void EnvelopeOfAnySmoothingGivesAnHonestStatus()
    {
        for (double smoothing = 0.1; smoothing > 1e-19; smoothing /= 10)
        {
            double[] v = [8, -13, 21, 4];
            Problem<T> problem = new Problem<T>(N).AddSmooth(new SquaredDistance<T>(Narrow<T>(v))).AddSmooth(new MoreauEnvelope<T>(new L1Norm<T>(1), smoothing));
            string? fault = Fault(problem, Method.Accelerated, [7, -12, 20, 3], mustConverge: smoothing > 0.05);
            Assert.True(fault is null, $"smoothing {smoothing}: {fault}");
        }
    }

    [Theory]
    [InlineData(Method.Accelerated, false)]
    [InlineData(Method.Plain, false)]
    [InlineData(Method.Accelerated, true)]
    public void ShiftsThatCancelInASmoothTermGiveAnHonestStatus(Method method, bool isMapped) =>
        AssertHonestUnderShifts((center, shift) => new TranslatedSmooth<T>(new SquaredDistance<T>(center), shift), method, isMapped);

    [Theory]
    [InlineData(Method.Accelerated, false)]
    [InlineData(Method.Plain, false)]
    [InlineData(Method.Accelerated, true)]
    public void ShiftsThatCancelInASetGiveItsDistanceAnHonestStatus(Method method, bool isMapped) =>
        AssertHonestUnderShifts((center, shift) => new SquaredDistanceToSet<T>(new Translated<T>(new Point<T>(center), shift)), method, isMapped);

    [Theory]
    [InlineData(Method.Accelerated, false)]
    [InlineData(Method.Plain, false)]
    [InlineData(Method.Accelerated, true)]
    public void ShiftsThatCancelBehindAMapGiveAnHonestStatus(Method method, bool isMapped) =>
        AssertHonestUnderShifts((center, shift) => new TranslatedSmooth<T>(new SquaredDistance<T>(center), shift), method, isMapped, LinearMap.Slice<T>(N, 0, N));

    [Fact]
    public void EnvelopeOfAMapWithColumnsInOtherUnitsConvergesWithoutAllocating()
    {
        // Huber's loss of residuals that all vanish at the solution.
        double[] solution = [2, 0.01];
        T[,] a = { { T.One, T.CreateChecked(100) }, { T.One, T.CreateChecked(-100) }, { T.One, T.Zero } };
        var loss = new MoreauEnvelope<T>(new Translated<T>(new L1Norm<T>(1), Narrow<T>([3, 1, 2])), smoothing: 0.5);
        Solver<T> solver = new Problem<T>(2).AddSmooth(loss, LinearMap.From(a)).CreateSolver();
        var x = new T[2];
        solver.Solve(x);
        Array.Clear(x);

        long before = GC.GetAllocatedBytesForCurrentThread();
        SolveResult result = solver.Solve(x);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal((SolveStatus.Converged, 0), (result.Status, allocated));
        AssertNear(solution, x.Wide(), Accuracy, "the solution");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(9)]
    public void DistanceToATranslatedSetReachesZero(double start)
    {
        T[] x = Narrow<T>(Ones(start));
        Expect.Status(SolveStatus.Converged, new Problem<T>(N).AddSmooth(new SquaredDistanceToSet<T>(Round(Ones(1), 3))), x);
        Assert.InRange(Norm(Minus(x.Wide(), Ones(1))), 0, 3 + Accuracy);
    }

    private static void AssertHonestUnderShifts(Func<T[], T[], ISmoothFunction<T>> term, Method method, bool isMapped, ILinearMap<T>? of = null)
    {
        double[] solution = [1, -2, 3, 4];
        for (int power = 0; power <= 60; power += 3)
        {
            // ‖(x − c) − (solution − c)‖²/2, with the solution that survives the rounding of the center.
            double[] shift = Ones(Math.ScaleB(1, power)), center = Narrow<T>(Minus(solution, shift)).Wide();
            ISmoothFunction<T> f = term(Narrow<T>(center), Narrow<T>(shift));
            Problem<T> problem = of is null ? new Problem<T>(N).AddSmooth(f) : new Problem<T>(N).AddSmooth(f, of);
            _ = isMapped ? problem.AddProx(new Box<T>(-50, 50), LinearMap.Slice<T>(N, 0, N)) : problem.AddProx(new Box<T>(-50, 50));
            T[] x = Narrow<T>(Ones(1.1));
            SolveResult result = problem.CreateSolver().Solve(x, new() { Method = method, MaxIterations = 2000 });
            double error = Norm(Minus(x.Wide(), Each(N, j => center[j] + shift[j])));
            Assert.True(result.Status == SolveStatus.Converged ? error <= 5 * Accuracy : power > 3, $"shift 2^{power}: {result}, error {error}");
        }
    }

    private static string? Fault(Problem<T> problem, Method method, double[] solution, bool mustConverge)
    {
        Solver<T> solver = problem.CreateSolver();
        var x = new T[N];
        SolveResult result = solver.Solve(x, new() { Method = method, MaxIterations = 2000 });
        CertificateReport report = CertificateChecker.Check(problem, solver.GetCertificate());
        double error = Norm(Minus(x.Wide(), solution)) / Norm(solution);
        return !report.IsValid ? report.Reason
            : result.Status == SolveStatus.Converged ? (error > Accuracy ? $"converged with an error of {error}" : null)
            : mustConverge || result.Status is SolveStatus.Infeasible or SolveStatus.Unbounded ? result.ToString() : null;
    }

    private static double[] Ones(double value) => Each(N, _ => value);

    private static double[] Near(double[] shift) => Narrow<T>(Each(N, j => shift[j] + Target[j])).Wide();

    private static Translated<T> Kinked(double[] shift) => new(new L1Norm<T>(0.7), Narrow<T>(shift));

    private static Translated<T> Round(double[] shift, double radius) => new(new L2Ball<T>(radius), Narrow<T>(shift));

    // ‖v − c‖ − ‖c‖ as a quotient, so that this reference does not cancel too.
    private static double[] OntoBall(double[] center, double[] v)
    {
        double[] offset = Minus(v, center);
        double excess = Math.Max(0, (Dot(v, v) - (2 * Dot(v, center))) / (Norm(offset) + Norm(center)));
        return Each(N, j => v[j] - (excess * offset[j] / Norm(offset)));
    }
}
