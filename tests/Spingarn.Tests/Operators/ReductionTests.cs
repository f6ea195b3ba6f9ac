using MathNet.Numerics.LinearAlgebra;
using Spingarn.Tests.Plain;

namespace Spingarn.Tests.Operators;

/// <summary>Each algorithm is a case of the one before it, iterate by iterate, with steps that are truly inexact.</summary>
public class ReductionTests
{
    private const double Sigma = 0.9;
    private const double Step = Sigma * Sigma / 15;
    private const int Iterations = 30;

    private static readonly InclusionOptions Options = Instances.Run(Iterations, Sigma);
    private static readonly double[] Start = [1, 1, 1, 1, 1];
    private static readonly Subspace<double> Consensus = Subspace.Consensus<double>(3, 5);

    // The three terms of the reference trace, as operators.
    private static MonotoneOperator<double>[] Terms =>
    [
        MonotoneOperator.Subdifferential(5, Trace.Fit(0), new L1Norm<double>(2)),
        MonotoneOperator.Subdifferential(5, Trace.Fit(1), new Box<double>(-0.5, 0.4)),
        MonotoneOperator.Subdifferential(5, Trace.Pull(), new L2Ball<double>(0.6)),
    ];

    [Fact]
    public void Algorithm5IsAlgorithm4()
    {
        var splitting = new OperatorSplitting<double>(Terms, Step);
        var seen = splitting.Watch(Start, Options, result => (X: splitting.Iterate.ToArray(), Y: Duals(splitting), Result: result, Mean: splitting.GetErgodicCertificate()));
        Solver<double> generated = new TraceMembers().CreateSolver();
        Assert.Equal(Iterations, seen.Count);
        for (int k = 1; k <= Iterations; k++)
        {
            generated.Solve([.. Start], Trace.Options(k + 1));
            Expect.Close(generated.GetCertificate().BasePoint, seen[k - 1].X, 1e-12);
            Expect.Close(Trace.File.GetProperty("iterations")[k - 1].GetProperty("y").Rows().SelectMany(y => y), seen[k - 1].Y, 1e-12);
            Expect.Close(Trace.File.GetProperty("iterations")[k - 1].GetProperty("ergodicEpsilon").Vector(), seen[k - 1].Mean.Terms.Select(term => term.Epsilon), 1e-10);
            Assert.Equal(3 * k, seen[k - 1].Result.Attempts);
        }

        Assert.True(seen[0].Result.Pointwise.Epsilon > 1);
    }

    [Fact]
    public void Algorithm4IsAlgorithm3OnTheProduct()
    {
        var splitting = new OperatorSplitting<double>(Terms, Step);
        Same(
            splitting.Watch(Start, Options, _ => Duals(splitting).Plus(1, Thrice(splitting.Iterate.ToArray()))),
            new ProximalDecomposition<double>(MonotoneOperator.Product(Terms), Consensus, Step).Iterates(Thrice(Start), Options));
    }

    [Fact]
    public void Algorithm3IsAlgorithm2() => Same(
        new ProximalDecomposition<double>(MonotoneOperator.Product(Terms), Consensus, Step).Iterates(new Random(1).Vector(15), Options),
        new PartialInverseMethod<double>(MonotoneOperator.Product(Terms), Consensus, Step).Iterates(new Random(1).Vector(15), Options));

    [Theory]
    [InlineData(null)]
    [InlineData(0.4)]
    public void Algorithm2IsAlgorithm1OnThePartialInverse(double? sigmaHat)
    {
        var random = new Random(2);
        Matrix<double> m = random.Monotone(12, 0.01);
        double[] q = random.Vector(12), start = random.Vector(12);
        Subspace<double> subspace = Subspace.Range(random.Rows(12, 5).Matrix<double>());
        MonotoneOperator<double> inexact = MonotoneOperator.IterativeAffine(m, q);
        InclusionOptions options = Options with { SigmaHat = sigmaHat };

        List<double[]> expected = new PartialInverseMethod<double>(inexact, subspace).Iterates(start, options);
        Same(expected, new HybridProximalExtragradient<double>(MonotoneOperator.PartialInverse(inexact, subspace)).Iterates(start, options));
        Assert.True(expected[0].Plus(-1, new PartialInverseMethod<double>(MonotoneOperator.Affine(m, q), subspace).Iterates(start, options)[0]).Norm() > 1e-2);
        Same(new HybridProximalExtragradient<double>(inexact).Iterates(start, options), new PartialInverseMethod<double>(inexact, Subspace.Whole<double>(12)).Iterates(start, options));
    }

    [Fact]
    public void WithSigmaZeroAlgorithms3And4AreSpingarnsOwn()
    {
        var random = new Random(3);
        Matrix<double>[] m = [random.Monotone(4, 0), random.Monotone(4, 0)];
        double[][] q = random.Rows(2, 4);
        double[] x = random.Vector(4), start = [.. x], y = new double[4];
        List<double[]> expected = [];
        for (int k = 0; k < Iterations; k++)
        {
            double[] Resolve(int i, double[] z) => (CreateMatrix.DenseIdentity<double>(4) + m[i]).Inverse().Times(z.Plus(-1, q[i]));
            (double[] first, double[] second) = (Resolve(0, x.Plus(1, y)), Resolve(1, x.Plus(-1, y)));
            x = first.Plus(0.5, second.Plus(-1, first));
            y = y.Plus(1, x.Plus(-1, first));
            expected.Add([.. x.Plus(1, y), .. x.Plus(-1, y)]);
        }

        // The second resolvent iterates, and has to go on until it is exact.
        MonotoneOperator<double>[] terms = [MonotoneOperator.Affine(m[0], q[0]), MonotoneOperator.IterativeAffine(m[1], q[1])];
        InclusionOptions exact = Instances.Run(Iterations, 0);
        Same(expected, new ProximalDecomposition<double>(MonotoneOperator.Product(terms), Subspace.Consensus<double>(2, 4)).Iterates([.. start, .. start], exact));
        Same([.. expected.Select(z => z[..4].Plus(0.5, z[4..].Plus(-1, z[..4])))], new OperatorSplitting<double>(terms).Iterates(start, exact));
    }

    [Fact]
    public void TsengAndKorpelevichAreTheTextbookMethods()
    {
        var random = new Random(4);
        Matrix<double> m = random.Monotone(6, 0);
        double[] q = random.Vector(6, -3, 3), start = random.Vector(6);
        double step = Sigma / m.L2Norm();
        double[] F(double[] x) => m.Times(x).Plus(1, q);
        double[] Clip(double[] x) => [.. x.Select(entry => Math.Clamp(entry, -0.5, 0.5))];
        List<double[]> Repeat(Func<double[], double[], double[]> next)
        {
            double[] z = start;
            return [.. Enumerable.Range(0, Iterations).Select(_ => z = next(z, Clip(z.Plus(-step, F(z)))))];
        }

        MonotoneOperator<double> inequality = MonotoneOperator.Lipschitz(6, (x, result) => F(x.ToArray()).CopyTo(result), m.L2Norm(), new Box<double>(-0.5, 0.5));
        Same(Repeat((z, point) => point.Plus(-step, F(point).Plus(-1, F(z)))), HybridProximalExtragradient.Tseng(inequality).Iterates(start, Options));
        Same(Repeat((z, point) => Clip(z.Plus(-step, F(point)))), HybridProximalExtragradient.Korpelevich(inequality).Iterates(start, Options));
        Same(Repeat((z, _) => (CreateMatrix.DenseIdentity<double>(6) + (0.1 * m)).Inverse().Times(z.Plus(-0.1, q))), HybridProximalExtragradient.ProximalPoint(MonotoneOperator.Affine(m, q), 0.1).Iterates(start, Options));
    }

    private static double[] Thrice(double[] x) => [.. x, .. x, .. x];

    private static double[] Duals(OperatorSplitting<double> splitting) => [.. Enumerable.Range(0, 3).SelectMany(i => splitting.Dual(i).ToArray())];

    private static void Same(List<double[]> expected, List<double[]> actual)
    {
        Assert.Equal((Iterations, Iterations), (expected.Count, actual.Count));
        Expect.Close(expected.SelectMany(x => x), actual.SelectMany(x => x), 1e-9);
    }
}
