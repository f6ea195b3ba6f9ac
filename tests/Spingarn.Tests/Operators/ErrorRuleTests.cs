namespace Spingarn.Tests.Operators;

public class ErrorRuleTests
{
    private static readonly double AlmostTheLimit = Math.BitDecrement(1 / Math.Sqrt(5));

    [Theory]
    [InlineData(0.64)]
    [InlineData(0.8)]
    [InlineData(0.99)]
    public void TheSequenceOfRemark212PassesOneRuleAndFailsTheOther(double sigma)
    {
        double s = sigma * sigma;
        var solver = new HybridProximalExtragradient<double>(new Scripted(z => ((1 - s) * z, z, s * s * z * z / 2)), step: s);
        Expect.Close(Enumerable.Range(1, 8).Select(k => Math.Pow(1 - s, k)), solver.Iterates([1], Instances.Run(8, sigma)).Select(z => z[0]), 1e-14);

        solver.Solve([1], Instances.Run(1, sigma));
        Assert.True(CertificateChecker.Check(MonotoneOperator.Affine(new[,] { { 1.0 } }, [0]), solver.GetCertificate()) is { IsValid: true, TakenOnTrust: [] });

        InclusionResult result = solver.Solve([1], new() { SigmaHat = AlmostTheLimit });
        Assert.Equal((SolveStatus.ErrorTestFailed, 1, "scripted"), (result.Status, result.Iterations, result.FailedOperator));
    }

    [Theory]
    [InlineData(0.47)]
    [InlineData(0.6)]
    [InlineData(0.95)]
    public void TheSequenceOfRemark213MeetsTheOtherRuleAndDiverges(double sigmaHat)
    {
        double s = sigmaHat * sigmaHat, gamma = (1 + Math.Sqrt(1 - ((1 - s) * (1 - s)))) / (1 - s), alpha = (2 * gamma / (gamma - 2)) + 1;
        (double Point, double Value, double Epsilon) Step(double z) => (gamma / (alpha + gamma) * z, alpha * gamma / (alpha + gamma) * z, 0);

        double z = 1;
        for (int k = 0; k < 100_000 && Math.Abs(z) < 1e3; k++)
        {
            (double point, double value, _) = Step(z);
            Assert.Equal(s, Math.Pow(value + point - z, 2) / (Math.Pow(point - z, 2) + (value * value)), 1e-12);
            Assert.True(Math.Abs(z - value) > Math.Abs(z));
            z -= value;
        }

        Assert.True(Math.Abs(z) >= 1e3);

        // So that σ̂ is refused, and no rule that is allowed accepts these steps.
        Assert.Contains("can diverge", Assert.Throws<ArgumentOutOfRangeException>(() => new InclusionOptions { SigmaHat = sigmaHat }).Message);
        var solver = new HybridProximalExtragradient<double>(new Scripted(Step));
        Assert.All(new InclusionOptions[] { new() { SigmaHat = AlmostTheLimit }, new() { Sigma = 0.999999 } }, options => Assert.Equal(SolveStatus.ErrorTestFailed, solver.Solve([1], options).Status));
    }

    [Fact]
    public void Proposition211MapsTheAllowedRangeOntoThatOfSigma()
    {
        // 1 − σ̂² = 12/13 gives θ = 5/13 and (1 + θ)/(1 − σ̂²) = 3/2, so σ = ½.
        Assert.Equal(0.5, Complexity.SigmaOf(Math.Sqrt(1.0 / 13)), 1e-15);
        Assert.Equal(0, Complexity.SigmaOf(0));
        Assert.InRange(Complexity.SigmaOf(AlmostTheLimit), 1 - 1e-14, Math.BitDecrement(1.0));
        Assert.Throws<ArgumentOutOfRangeException>(() => Complexity.SigmaOf(1 / Math.Sqrt(5)));
    }

    [Fact]
    public void AnOracleThatFailsIsNamedWithTheIterationAndTheLastGoodPointIsKept()
    {
        // Exact for T(z) = z until z falls below 0.2, and then useless.
        var tiring = new Scripted(z => z > 0.2 ? (z / 2, z / 2, 0) : (z, z, 0));
        double[] x = [1];
        InclusionResult result = new HybridProximalExtragradient<double>(tiring).Solve(x);
        Assert.Equal("ErrorTestFailed in scripted at iteration 4", result.ToString());
        Assert.Equal([0.125], x);

        MonotoneOperator<double> cone = MonotoneOperator.NormalCone(1, new Box<double>(-9, 9));
        Assert.Equal("scripted (operator 1)", new OperatorSplitting<double>([cone, tiring]).Solve([0.1]).FailedOperator);
        Assert.Equal("scripted (operator 1) of product", new PartialInverseMethod<double>(MonotoneOperator.Product([cone, tiring]), Subspace.Whole<double>(2)).Solve([1, 0.1]).FailedOperator);
    }

    [Fact]
    public void AWrongLipschitzConstantNaNAndANegativeEpsilonAreNeverAccepted()
    {
        MonotoneOperator<double> steep = MonotoneOperator.Lipschitz<double>(2, (x, f) => (f[0], f[1]) = (10 * x[1], -10 * x[0]), lipschitz: 1, name: "rotation");
        Assert.Equal("ErrorTestFailed in rotation at iteration 1", HybridProximalExtragradient.Korpelevich(steep).Solve([1, 1]).ToString());
        Assert.Equal("rotation", HybridProximalExtragradient.Tseng(steep).Solve([1, 1]).FailedOperator);
        foreach (Scripted broken in new Scripted[] { new(z => (double.NaN, z, 0)), new(z => (z, z, -1)) })
        {
            double[] x = [1];
            var solver = new HybridProximalExtragradient<double>(broken);
            Assert.Equal(SolveStatus.NumericalFailure, solver.Solve(x).Status);
            Assert.Equal([1], x);
            Assert.Throws<InvalidOperationException>(solver.GetCertificate);
        }
    }

    [Fact]
    public void ATinyStepCannotForgeConvergence() =>
        Assert.Equal(SolveStatus.PrecisionLimit, new HybridProximalExtragradient<double>(MonotoneOperator.Subdifferential(1, prox: new L1Norm<double>(1)), 1e-20).Solve([5]).Status);
}
