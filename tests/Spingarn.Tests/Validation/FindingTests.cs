using System.Globalization;
using System.Text.RegularExpressions;
using static Spingarn.ValidationFindingKind;

namespace Spingarn.Tests.Validation;

/// <summary>Each kind of fault is found, and named.</summary>
public sealed partial class FindingTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(-1, 1)]
    [InlineData(1.001, 1)]
    [InlineData(2, 1e-20)]
    [InlineData(2, 1e20)]
    public void AGradientWithTheWrongFactor(double factor, double weight) =>
        Expect(WrongGradient, "disagrees", Formulas.Smooth<double>(x => weight * x * x / 2, x => weight * factor * x));

    [Fact]
    public void AWrongGradientInFloat() => Expect(WrongGradient, "disagrees", Formulas.Smooth<float>(x => Math.Sqrt(1 + (x * x)), x => x / (1 + (x * x))));

    [Fact]
    public void AGradientThatIsWrongOnlyFarOut() =>
        Expect(WrongGradient, "disagrees", Formulas.Smooth<double>(x => Math.Abs(x) < 50 ? x * x / 2 : (50 * Math.Abs(x)) - 1250, x => x));

    [Fact]
    public void AValueThatWasLeftAsZero() => Expect(WrongGradient, "changes by 0,", Formulas.Smooth<double>(_ => 0, x => x));

    [Fact]
    public void ALipschitzConstantThatOneDirectionInManyBreaks()
    {
        double[,] p = new double[100, 100];
        for (int j = 0; j < 100; j++)
        {
            p[j, j] = j == 37 ? 2.1 : 1;
        }

        string message = Expect(LipschitzTooSmall, "constant 2 ", new Problem<double>(100).AddSmooth(new Quadratic<double>(p, new double[100]), "Term", lipschitz: 2));

        Assert.Equal(2.1, double.Parse(Rate().Match(message).Groups[1].Value, CultureInfo.InvariantCulture), 1e-3);
    }

    [Fact]
    public void AFunctionsOwnLipschitzConstantThatANarrowBendBreaks() => Expect(
        LipschitzTooSmall, "constant 50 ", Formulas.Smooth<float>(x => Math.Sqrt(1e-4 + (x * x)), x => x / Math.Sqrt(1e-4 + (x * x)), lipschitz: 50));

    [Fact]
    public void AKink() => Expect(NotDifferentiable, "make this one a proximal term", Formulas.Smooth<double>(x => Math.Abs(x - 0.3) + (x * x), x => Math.Sign(x - 0.3) + (2 * x)));

    [Fact]
    public void AKinkInFloat() => Expect(NotDifferentiable, "has a kink", Formulas.Smooth<float>(x => Math.Max(0, 1 - x), x => x < 1 ? -1 : 0));

    [Fact]
    public void OneKinkOfAThousand()
    {
        double[] knots = [.. Enumerable.Range(0, 1000).Select(k => 150 + (100 * Math.Sin(k * k)))];
        var loss = new SmoothFunction<double>(x => SumAt(x[0], Math.Abs), (x, gradient) => gradient[0] = SumAt(x[0], miss => Math.Sign(miss)));
        Expect(NotDifferentiable, "jumps by 2.", new Problem<double>(1).AddSmooth(loss, "Term"));

        double SumAt(double x, Func<double, double> term) => knots.Sum(knot => term(x - knot));
    }

    [Fact]
    public void ALossThatIsNotConvex() => Expect(NotConvex, "above the chord", Formulas.Smooth<double>(x => Math.Log(1 + (x * x)), x => 2 * x / (1 + (x * x))));

    [Fact]
    public void ASaddleWithOneDirectionThatFalls()
    {
        var saddle = new SmoothFunction<double>(
            x => (x.ToArray().Sum(entry => entry * entry) / 2) + (1.2 * x[30] * x[31]),
            (x, gradient) =>
            {
                x.CopyTo(gradient);
                gradient[30] += 1.2 * x[31];
                gradient[31] += 1.2 * x[30];
            });

        Expect(NotConvex, "above the chord", new Problem<double>(80).AddSmooth(saddle, "Term"));
    }

    [Fact]
    public void APenaltyThatIsNotConvex() =>
        Assert.Contains(Formulas.Prox<double>(Formulas.Shrink, x => Math.Sqrt(Math.Abs(x))).Validate().Findings, finding => finding.Kind == NotConvex);

    [Fact]
    public void AProxThatIgnoresItsStep() => Expect(WrongProx, "ignores its step", Formulas.Prox<double>((v, _) => Formulas.Shrink(v, 0.5), Math.Abs));

    [Fact]
    public void AHardThreshold() => Expect(WrongProx, "firmly", Formulas.Prox<double>((v, step) => Math.Abs(v) > step ? v : 0, Math.Abs));

    [Theory]
    [InlineData(0.9)]
    [InlineData(1.1)]
    public void TheProxOfAnotherWeight(double weight)
    {
        Expect(WrongProx, "not the minimizer", Formulas.Prox<double>((v, step) => Formulas.Shrink(v, weight * step), Math.Abs));
        Expect(WrongProx, "not the minimizer", Formulas.Prox<float>((v, step) => Formulas.Shrink(v, weight * step), Math.Abs));
    }

    [Fact]
    public void APenaltyWithoutItsValue() => Expect(WrongProx, "not idempotent", Formulas.Prox<double>(Formulas.Shrink));

    [Fact]
    public void AProjectionOntoASetThatIsNotConvex() => Expect(WrongProx, "firmly", Formulas.Prox<double>((v, _) => Math.Round(v)));

    [Fact]
    public void AGradientThatAddsToItsOutput() => Expect(
        OutputNotWritten, "entry 0", new Problem<double>(1).AddSmooth(new SmoothFunction<double>(x => x[0], (_, gradient) => gradient[0] += 1), "Term"));

    [Fact]
    public void AProxThatSkipsAnEntry() => Expect(
        OutputNotWritten, "entry 2", new Problem<double>(3).AddProx(new ProxFunction<double>((v, _, result) => v[..2].CopyTo(result)), "Term"));

    [Fact]
    public void ADomainThatNoSampleReachesUntilItIsGiven()
    {
        Problem<double> problem = Formulas.Smooth<double>(x => -Math.Log(x - 1e6), x => -1 / (x - 1e6));

        Expect(NotSampled, "inside its domain", problem);
        Assert.Empty(problem.Validate([.. Enumerable.Repeat(2e6, problem.Dimension)], scale: 1e4).Findings);
    }

    [Fact]
    public void AProxThatIsNeverFinite() => Expect(NotSampled, "could not be checked", Formulas.Prox<double>((_, _) => double.NaN));

    [Fact]
    public void AReportNamesMembersAndRepeats()
    {
        Problem<double> problem = new Faulty().Describe();
        ValidationReport report = problem.Validate();

        Assert.Equal(["Fits[0]", "Fits[1]"], report.Findings.Select(finding => finding.Member));
        Assert.Contains("  Fits[1]: the Lipschitz constant 0.5 is too small", report.ToString(), StringComparison.Ordinal);
        Assert.Equal(report.ToString(), problem.Validate().ToString());
    }

    [Fact]
    public void BadArgumentsAreRefused()
    {
        Problem<double> problem = new Faulty().Describe();

        Assert.Equal("around", Assert.ThrowsAny<ArgumentException>(() => problem.Validate([1.0])).ParamName);
        Assert.Equal("around", Assert.ThrowsAny<ArgumentException>(() => problem.Validate([1, double.NaN])).ParamName);
        Assert.All([0, -1, double.NaN, double.PositiveInfinity], scale => Assert.Throws<ArgumentOutOfRangeException>(() => problem.Validate(scale: scale)));
    }

    private static string Expect<T>(ValidationFindingKind kind, string words, Problem<T> problem)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        ValidationReport report = problem.Validate();
        ValidationFinding finding = Assert.Single(report.Findings);
        Assert.Equal((false, "Term", kind), (report.IsValid, finding.Member, finding.Kind));
        Assert.Contains(words, finding.Message, StringComparison.Ordinal);
        return finding.Message;
    }

    [GeneratedRegex(@"at least (\S+)\.$")]
    private static partial Regex Rate();

    [Problem(Dimension = 2)]
    internal sealed partial class Faulty
    {
        [Smooth(Lipschitz = 0.5)] public SquaredDistance<double>[] Fits { get; } = [new([1, 2]), new([3, 4])];
        [Prox] public L1Norm<double> Sparsity { get; } = new(1.0);
    }
}
