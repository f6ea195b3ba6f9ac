using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Certificates;

public class WitnessTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[,] Valley = { { 1, -1, 0 }, { -1, 1, 0 }, { 0, 0, 2 } };

    private static readonly Dictionary<string, (SolveStatus Status, Problem<double> Problem)> Cases = new()
    {
        ["a ball beside a box"] = (SolveStatus.Infeasible, Three().AddSmooth(Q(1, -2, 3)).AddProx(new L2Ball<double>(1)).AddProx(new Box<double>(1, 2))),
        ["caps too low for the simplex"] = (SolveStatus.Infeasible, Three().AddSmooth(Q(1, 0, 0)).AddProx(new Simplex<double>()).AddProx(new Box<double>(0, 0.3)).AddProx(new L1Norm<double>(1))),
        ["two balls"] = (SolveStatus.Infeasible, Three().AddSmooth(new Linear<double>([1, 2, 3])).AddProx(new L2Ball<double>(1)).AddProx(new L2Ball<double>(1, [0, 2.01, 0]))),
        ["facing half-spaces"] = (SolveStatus.Infeasible, Three().AddSmooth(Q(5, 5, 5)).AddProx(HalfSpace<double>([1, 2, 3], 0)).AddProx(HalfSpace<double>([-1, -2, -3], -1))),
        ["a triangle turned inside out"] = (SolveStatus.Infeasible, Three().AddProx(new Box<double>(0, Infinity)).AddProx(HalfSpace<double>([1, 1, 0], -1))),
        ["a ray beside sets that do not meet"] = (SolveStatus.Infeasible, Three().AddSmooth(new Linear<double>([0, 0, -1])).AddProx(HalfSpace<double>([1, 0, 0], 0)).AddProx(HalfSpace<double>([-1, 0, 0], -1))),
        ["a tilted valley"] = (SolveStatus.Unbounded, Three().AddSmooth(new Quadratic<double>(Valley, [-1, 0.5, 1]))),
        ["a slope steeper than the penalty"] = (SolveStatus.Unbounded, Three().AddSmooth(new Linear<double>([0.5, -3, 0])).AddProx(new L1Norm<double>(1))),
        ["a cone of the user's"] = (SolveStatus.Unbounded, Three().AddSmooth(new Linear<double>([-1, 1, 0])).AddProx(HalfSpace<double>([0, -1, 0], -2)).AddProx(new Box<double>(-1, Infinity))),
        ["the user's own slope"] = (SolveStatus.Unbounded, Three().AddSmooth(Opaque(new Quadratic<double>(new double[,] { { 1, 0, 0 }, { 0, 2, 0 }, { 0, 0, 0 } }, [1, 1, 1]), 2))),
        ["a bound that is far away"] = (SolveStatus.Converged, Three().AddSmooth(new Linear<double>([-1, 0, 1])).AddProx(new Box<double>(0, 1e30))),
        ["a valley that rises far away"] = (SolveStatus.Converged, Three().AddSmooth(new Quadratic<double>(Valley, [-1, 0.5, 1])).AddSmooth(new SquaredDistance<double>([0, 0, 0], 1e-6))),
        ["a level valley"] = (SolveStatus.Converged, Three().AddSmooth(new Quadratic<double>(Valley, [-1, 1, 1]))),
        ["boxes that touch"] = (SolveStatus.Converged, Three().AddSmooth(Q(9, 9, 9)).AddProx(new Box<double>(0, 1)).AddProx(new Box<double>(1, 2))),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheStatusIsTheTrueOneAndItsWitnessChecks(string name)
    {
        (SolveStatus status, Problem<double> problem) = Cases[name];
        double[] x = [0.3, -0.2, 0.1];
        Expect.Status(status, problem, x);
        Assert.All(x, entry => Assert.True(double.IsFinite(entry)));

        // The plain method cannot lengthen its steps to reach what is far away, but it must not call that unbounded.
        Expect.Status(name.Contains("far away", StringComparison.Ordinal) ? SolveStatus.IterationLimit : status, problem, [0.3, -0.2, 0.1], Expect.Plain);
    }

    [Fact]
    public void FloatFindsWitnessesToo()
    {
        Expect.Status(SolveStatus.Infeasible, new Problem<float>(2).AddSmooth(new SquaredDistance<float>([1, 3])).AddProx(new L2Ball<float>(1)).AddProx(new Box<float>(1, 2)), [0, 0]);
        Expect.Status(SolveStatus.Unbounded, new Problem<float>(2).AddSmooth(new Linear<float>([-1, 1])).AddProx(new Box<float>(0, Infinity)), [0, 0]);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-8)]
    [InlineData(1e-12)]
    public void ConstraintsThatMeetFarAwayAreNotInfeasible(double slope)
    {
        // x₁ ≤ 0 and x₁ + slope·x₂ ≥ 1 meet from x₂ = 1/slope on.
        Problem<double> problem = new Problem<double>(2).AddProx(HalfSpace<double>([1, 0], 0)).AddProx(HalfSpace<double>([-1, -slope], -1));
        Assert.False(CertificateChecker.Check(problem, new Certificate { Kind = CertificateKind.Infeasibility, BasePoint = [0.5, 1] }).IsValid);
        Assert.NotEqual(SolveStatus.Infeasible, problem.CreateSolver().Solve([0, 1], new() { MaxIterations = 3000 }).Status);
    }

    [Fact]
    public void AFalseWitnessIsRejected()
    {
        bool Proves(string name, CertificateKind kind, double[] point, double[]? direction = null) =>
            CertificateChecker.Check(Cases[name].Problem, new Certificate { Kind = kind, BasePoint = [.. point], Direction = [.. direction ?? []] }).IsValid;

        Assert.True(Proves("two balls", CertificateKind.Infeasibility, [0, 1.005, 0]));
        Assert.False(Proves("two balls", CertificateKind.Infeasibility, [1, 1.005, 0]));
        Assert.False(Proves("boxes that touch", CertificateKind.Infeasibility, [1, 1, 1]));
        Assert.False(Proves("boxes that touch", CertificateKind.Infeasibility, [5, -5, 1.5]));
        Assert.True(Proves("a tilted valley", CertificateKind.Unboundedness, [0, 0, 0], [1, 1, 0]));
        Assert.False(Proves("a tilted valley", CertificateKind.Unboundedness, [0, 0, 0], [1, 0.999, 0]));
        Assert.False(Proves("a tilted valley", CertificateKind.Unboundedness, [0, 0, 0], [0, 0, 0]));
        Assert.False(Proves("a level valley", CertificateKind.Unboundedness, [0, 0, 0], [1, 1, 0]));
        Assert.False(Proves("a bound that is far away", CertificateKind.Unboundedness, [0, 0, 0], [1, 0, 0]));
        Assert.True(Proves("a cone of the user's", CertificateKind.Unboundedness, [0, 2, 0], [1, 0, 0]));
        Assert.False(Proves("a cone of the user's", CertificateKind.Unboundedness, [0, 1, 0], [1, 0, 0]));
        Assert.False(Proves("a cone of the user's", CertificateKind.Unboundedness, [0, 2, 0], [1, -1, 0]));
    }

    private static Problem<double> Three() => new(3);
}
