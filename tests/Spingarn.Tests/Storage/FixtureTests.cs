using System.Text;

namespace Spingarn.Tests.Storage;

/// <summary>Files of every version must load for ever. Never write these fixtures again; add new ones for a new version.</summary>
public sealed class FixtureTests
{
    [Fact]
    public void OptimalityIsStillValid()
    {
        Problem<double> problem = new Problem<double>(3)
            .AddSmooth(new LeastSquares<double>(new double[,] { { 2, 1, 0 }, { 1, 3, 1 }, { 0, 1, 4 }, { 1, 0, 1 } }, [7, 2, -1, 3]))
            .AddProx(new L1Norm<double>(0.5))
            .AddProx(new Box<double>(-2, 2));
        Assert.Equal(5.957214765, AssertValid(problem, "optimality", CertificateKind.Optimality).Objective, 1e-9);
    }

    [Fact]
    public void InfeasibilityIsStillValid() =>
        AssertValid(new Problem<float>(2).AddProx(new Box<float>(2, 3)).AddProx(new L2Ball<float>(1)), "infeasibility", CertificateKind.Infeasibility);

    [Fact]
    public void UnboundednessIsStillValid() => AssertValid(
        new Problem<double>(2).AddSmooth(new Linear<double>([-1, 1])).AddProx(new Box<double>(0, double.PositiveInfinity)), "unboundedness", CertificateKind.Unboundedness);

    /// <summary>The minimum of ((x₀ − 1)² + (x₁ − 1)²)/2 subject to x₀ + x₁ ≤ 1.</summary>
    [Fact]
    public void TermOfAMapIsStillValid()
    {
        Problem<double> problem = new Problem<double>(2).AddSmooth(new SquaredDistance<double>([1, 1])).AddProx(new Box<double>(double.NegativeInfinity, 1), LinearMap.From(new double[,] { { 1, 1 } }));
        Assert.Equal(0.25, CertificateChecker.Check(problem, Saved.Mapped).LowerBound!.Value, 1e-12);
        Assert.Equal([0.5], Saved.Mapped.Terms[0].ProxSubgradient.ToArray());
    }

    /// <summary>The same minimum in x₄ and x₅ of a long x, and that of (x₃₂ − 2)²/2.</summary>
    [Fact]
    public void TermsOfSlicesAreStillValid()
    {
        Problem<double> problem = new Problem<double>(33)
            .AddSmooth(new SquaredDistance<double>([1, 1]), LinearMap.Slice<double>(33, 4, 2))
            .AddSmooth(new SquaredDistance<double>([2]), LinearMap.Slice<double>(33, 32, 1))
            .AddProx(new Box<double>(double.NegativeInfinity, 1), LinearMap.Sparse<double>(1, 33, [(0, 4, 1), (0, 5, 1)]));
        CertificateReport report = CertificateChecker.Check(problem, Certificate.Load(Saved.Fixture("optimality", 3)));
        Assert.True(report.IsValid, report.Reason);
        Assert.Equal(0.25, report.Objective);
    }

    [Theory]
    [InlineData("optimality", 1)]
    [InlineData("infeasibility", 1)]
    [InlineData("unboundedness", 1)]
    [InlineData("optimality", 2)]
    [InlineData("optimality", 3)]
    public void SavingGivesTheSameText(string kind, int version)
    {
        string path = Saved.Fixture(kind, version);
        Assert.Equal(File.ReadAllText(path).ReplaceLineEndings(), Encoding.UTF8.GetString(Saved.Bytes(Certificate.Load(path))).ReplaceLineEndings());
    }

    private static CertificateReport AssertValid<T>(Problem<T> problem, string fixture, CertificateKind kind)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        CertificateReport report = CertificateChecker.Check(problem, Certificate.Load(Saved.Fixture(fixture)));
        Assert.True(report.IsValid, report.Reason);
        Assert.Equal(kind, report.Kind);
        return report;
    }
}
