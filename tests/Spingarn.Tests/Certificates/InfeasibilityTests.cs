using System.Numerics;

namespace Spingarn.Tests.Certificates;

public sealed class InfeasibilityInFloat : InfeasibilityTests<float>;

public sealed class InfeasibilityInDouble : InfeasibilityTests<double>;

/// <summary>Sets that plainly miss each other are infeasible in both precisions, and a thin wedge is not.</summary>
public abstract class InfeasibilityTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly bool IsDouble = typeof(T) == typeof(double);

    // No number in these is above 10.
    private static readonly Dictionary<string, Func<IProxFunction<T>[]>> Apart = new()
    {
        ["facing half-spaces"] = () => [new HalfSpace<T>(V(0.1, 0.7, 0.3), 0), new HalfSpace<T>(V(-0.1, -0.7, -0.3), -1)],
        ["three half-spaces around a gap"] = () => [new HalfSpace<T>(V(1, 0.1, 0), 0), new HalfSpace<T>(V(-0.3, 0.9, 0), 0), new HalfSpace<T>(V(-0.6, -0.7, 0), -1)],
        ["parallel hyperplanes"] = () => [new Hyperplane<T>(V(1, 2, 3), 1), new Hyperplane<T>(V(3, 6, 9), 5)],
        ["a slab beside a hyperplane"] = () => [new Slab<T>(V(1, -1, 0), 1, 2), new Hyperplane<T>(V(1, -1, 0), 0)],
        ["a half-space behind the orthant"] = () => [new NonNegative<T>(), new HalfSpace<T>(V(0.3, 0.7, 0), -1)],
        ["equations with no solution in the orthant"] = () => [new NonNegative<T>(), new AffineSet<T>(M([1, -0.7, 0.2], [-0.9, 0.8, 0]), V(1, -3))],
        ["lines that pass each other"] = () => [new AffineSet<T>(M([1, 0.3, 0], [0, 0.7, 1]), V(0, 0)), new AffineSet<T>(M([1, -0.9, 0.1], [0.2, 1, -0.6]), V(2, 1))],
        ["a ball beside a half-space"] = () => [new L2Ball<T>(1), new HalfSpace<T>(V(-1, -1, -1), -2)],
        ["balls whose boxes overlap"] = () => [new L2Ball<T>(1), new L2Ball<T>(1, V(1.3, 1.3, 1.3))],
        ["a simplex beside a hyperplane"] = () => [new Simplex<T>(), new Hyperplane<T>(V(1, 2, 3), 4)],
        ["a half-space behind a cone"] = () => [new SecondOrderCone<T>(3), new HalfSpace<T>(V(1, 0.3, -0.4), -1)],
        ["cones that point at each other"] = () => [new SecondOrderCone<T>(3), new Translated<T>(new DiagonalPrecomposition<T>(new SecondOrderCone<T>(3), V(-1, 1, 1)), V(-1, 0.2, 0.3))],
        ["a falling pair in a rising sequence"] = () => [new Monotone<T>(), new Box<T>(V(2, -Infinity, -Infinity), V(Infinity, Infinity, 1))],
        ["a ball in code beside a half-space"] = () => [BallInCode(0, 0, 0), new HalfSpace<T>(V(-1, -1, -1), -2)],
        ["balls in code"] = () => [BallInCode(0, 0, 0), BallInCode(1.3, 1.3, 1.3)],
    };

    public static TheoryData<string, bool> Plain
    {
        get
        {
            TheoryData<string, bool> all = [];
            foreach (string name in Apart.Keys)
            {
                all.Add(name, false);
                all.Add(name, true);
            }

            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Plain))]
    public void SetsThatPlainlyMissEachOtherAreInfeasibleWithinAHugeRadius(string name, bool isMapped)
    {
        Problem<T> problem = Meet(Apart[name](), 3, isMapped);
        Solver<T> solver = problem.CreateSolver();
        Assert.Equal(SolveStatus.Infeasible, solver.Solve(V(0.3, -0.2, 0.1), new() { MaxIterations = 5000 }).Status);
        Assert.InRange(Expect.Valid(problem, solver).InfeasibilityRadius, 1e11, Infinity);

        var x = new T[3];
        SolveOptions options = new() { MaxIterations = 5000 };
        Expect.NoAllocation(() =>
        {
            Array.Clear(x);
            solver.Solve(x, options);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AThinWedgeIsNotInfeasible(bool isMapped)
    {
        foreach (double e in IsDouble ? [1e-5, 1e-8, 1e-11] : (double[])[1e-2, 3e-4, 1e-6, 1.2e-7])
        {
            Problem<T> problem = Meet(Wedge(e), 2, isMapped);
            foreach (Method method in Enum.GetValues<Method>())
            {
                Assert.NotEqual(SolveStatus.Infeasible, problem.CreateSolver().Solve(new T[2], new() { Method = method, MaxIterations = 3000 }).Status);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheFirstInfeasibleSolveOfALoopAllocatesNothing(bool isMapped)
    {
        // Each attempt has a solver of its own, which has seen only a problem that is solved at once.
        var loops = new Queue<(Solver<T> Solver, HalfSpace<T> Wall, T[] X)>();
        for (int attempt = 0; attempt < 3; attempt++)
        {
            var wall = new HalfSpace<T>(V(-1, -1, -1), 100);
            Solver<T> solver = Meet([new L2Ball<T>(10), wall], 3, isMapped).CreateSolver();
            T[] x = V(1, -2, 3);
            Assert.Equal(SolveStatus.Converged, solver.Solve(x).Status);
            loops.Enqueue((solver, wall, x));
        }

        Expect.NoAllocation(() =>
        {
            (Solver<T> solver, HalfSpace<T> wall, T[] x) = loops.Dequeue();
            wall.Offset = -100;
            Assert.True(solver.Solve(x).Status == SolveStatus.Infeasible);
        });
    }

    [Fact]
    public void TheRadiusEndsBeforeTheSetsMeet()
    {
        // The wedge's tip is (−1/e, 1/e). Float has no wedge so thin, and gets parallel lines.
        double e = Math.ScaleB(1, -50);
        var witness = new Certificate { Kind = CertificateKind.Infeasibility, IsSinglePrecision = !IsDouble, BasePoint = [0.25, 0.25] };
        CertificateReport report = CertificateChecker.Check(Meet(Wedge(e), 2, isMapped: false), witness);

        Assert.InRange(report.InfeasibilityRadius, 1e10, IsDouble ? Math.Sqrt(2) / e : double.MaxValue);
        Assert.Matches("no point in common within .* of the origin", report.ToString());
        Assert.True(double.IsNaN(CertificateChecker.Check(Meet(Wedge(1e-3), 2, isMapped: false), witness).InfeasibilityRadius));
    }

    [Fact]
    public void BoundedSetsGiveAnInfiniteRadius()
    {
        Problem<T> problem = Meet(Apart["balls whose boxes overlap"](), 3, isMapped: false);
        Solver<T> solver = problem.CreateSolver();
        solver.Solve(new T[3]);
        Assert.Equal("Valid: the constraints have no point in common", Expect.Valid(problem, solver).ToString());
        Assert.Equal(Infinity, Expect.Valid(problem, solver).InfeasibilityRadius);
    }

    [Fact]
    public void ANarrowGapBetweenRowsIsStillProved()
    {
        // The third row is the sum of the others, whose multipliers are not numbers of either precision.
        double gap = IsDouble ? 1e-6 : 1e-3;
        var rows = new Box<T>(V(-Infinity, -Infinity, 2 + gap), V(3, 7, Infinity));
        Expect.Status(SolveStatus.Infeasible, Meet([], 3, isMapped: false).AddProx(rows, LinearMap.From(M([3, 6, -3], [7, -7, 14], [2, 1, 1]))), new T[3]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWedgeThatClosesFarAwayIsNotUnbounded(bool isMapped)
    {
        // x₁ + x₂ ≥ 0 and x₁ + (1 + e)·x₂ ≤ 1 hold x₂ below 1/e.
        Problem<T> Strip(double e) => Meet([new HalfSpace<T>(V(-1, -1), 0), new HalfSpace<T>(V(1, 1 + e), 1)], 2, isMapped, new Linear<T>(V(0, -1)));
        var ray = new Certificate { Kind = CertificateKind.Unboundedness, IsSinglePrecision = !IsDouble, BasePoint = [0.25, 0.25], Direction = [-1, 1] };
        Assert.True(CertificateChecker.Check(Strip(0), ray).IsValid);
        Assert.False(CertificateChecker.Check(Strip(Math.ScaleB(1, -22)), ray).IsValid);
    }

    private static T[] V(params double[] values) => values.As<T>();

    private static T[,] M(params double[][] rows) => rows.Matrix<T>();

    // x₁ + x₂ ≤ 0 and x₁ + (1 + e)·x₂ ≥ 1, which (−2/e, 2/e) meets.
    private static IProxFunction<T>[] Wedge(double e) => [new HalfSpace<T>(V(1, 1), 0), new HalfSpace<T>(V(-1, -1 - e), -1)];

    private static ProxFunction<T> BallInCode(params double[] center)
    {
        var ball = new L2Ball<T>(1, V(center));
        return new((v, step, result) => ball.Prox(v, step, result));
    }

    private static Problem<T> Meet(IProxFunction<T>[] sets, int n, bool isMapped, ISmoothFunction<T>? cost = null)
    {
        Problem<T> problem = new Problem<T>(n).AddSmooth(cost ?? new SquaredDistance<T>(V(1, -2, 3).AsSpan(0, n)), "cost");
        foreach (IProxFunction<T> set in sets)
        {
            _ = isMapped ? problem.AddProx(set, LinearMap.Slice<T>(n, 0, n)) : problem.AddProx(set);
        }

        return problem;
    }
}
