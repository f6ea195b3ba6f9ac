using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Operators;

/// <summary>Every inequality at every k, and the inclusions by the checker, on problems built around their one solution.</summary>
public class TheoremTests
{
    private const int N = 6;
    private const int Iterations = 60;

    public static TheoryData<int, double> Problems { get; } = Grid();

    [Theory]
    [MemberData(nameof(Problems))]
    public void Theorem27(int seed, double scale)
    {
        var random = new Random(seed);
        (Matrix<double> m, double[] solution, double[] start, double sigma) = (random.Monotone(N, 0.01, scale), random.Vector(N, 0, 1), random.Vector(N, -5, 5), random.Uniform(0.1, 0.95));
        solution[0] = 0;
        double[] q = new double[N].Plus(-1, m.Times(solution));
        double distance = start.Plus(-1, solution).Norm(), lipschitz = m.L2Norm();

        MonotoneOperator<double> affine = MonotoneOperator.IterativeAffine(m, q);
        var varying = new HybridProximalExtragradient<double>(affine, k => (1 + (k % 3)) / lipschitz);
        Holds(Complexity.OfHybridProximalExtragradient(sigma, 1 / lipschitz), distance, varying, start, Instances.Run(Iterations, sigma), c => CertificateChecker.Check(affine, c));
        Holds(Complexity.OfHybridProximalExtragradient(Complexity.SigmaOf(0.44), 1 / lipschitz), distance, varying, start, Instances.Run(Iterations, 0) with { SigmaHat = 0.44 }, c => CertificateChecker.Check(affine, c));

        // The bound x₀ ≥ 0 holds the solution against a push.
        double[] pushed = [q[0] + scale, .. q[1..]];
        MonotoneOperator<double> inequality = MonotoneOperator.Lipschitz(N, (x, result) => m.Times(x.ToArray()).Plus(1, pushed).CopyTo(result), lipschitz, new Box<double>(0, 2));
        (HybridProximalExtragradient<double>, double)[] methods =
            [(HybridProximalExtragradient.Tseng(inequality), sigma), (HybridProximalExtragradient.Korpelevich(inequality), sigma), (new(inequality, 3 / lipschitz), 3)];
        foreach ((HybridProximalExtragradient<double> method, double step) in methods)
        {
            Holds(Complexity.OfHybridProximalExtragradient(sigma, step / lipschitz), distance, method, start, Instances.Run(Iterations, sigma), c => CertificateChecker.Check(inequality, c));
        }
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void Theorem31(int seed, double scale)
    {
        var random = new Random(seed);
        Subspace<double> subspace = Subspace.NullSpace(random.Rows(2, N).Matrix<double>());
        (Matrix<double> m, double[] x, double[] u, double[] start) = (random.Monotone(N, 0.1, scale), random.Vector(N).Onto(subspace), random.Vector(N, -scale, scale), random.Vector(N, -5, 5));
        u = u.Plus(-1, u.Onto(subspace));
        MonotoneOperator<double> affine = MonotoneOperator.IterativeAffine(m, u.Plus(-1, m.Times(x)), 0.1 * scale);
        double sigma = random.Uniform(0.1, 0.95), step = seed % 2 == 0 ? 1 : 1 / scale, distance = start.Plus(-1, x.Plus(step, u)).Norm();
        (InclusionSolver<double>, double?)[] methods =
            [(new PartialInverseMethod<double>(affine, subspace, step), null), (new ProximalDecomposition<double>(affine, subspace, step), null), (new PartialInverseMethod<double>(affine, subspace, step), 0.3)];
        foreach ((InclusionSolver<double> method, double? sigmaHat) in methods)
        {
            Complexity theorem = Complexity.OfPartialInverse(sigmaHat is null ? sigma : Complexity.SigmaOf(0.3), step);
            List<InclusionResult> results = Holds(theorem, distance, method, start, Instances.Run(Iterations, sigma) with { SigmaHat = sigmaHat }, c => CertificateChecker.Check(affine, subspace, c));

            // The theorem bounds the two residuals together.
            double Joint(ResidualSet r) => double.Hypot(r.Consensus, step * r.Stationarity);
            Assert.All(results, r => Assert.True(Joint(r.Pointwise) <= theorem.Pointwise(distance, r.Iterations).Consensus && Joint(r.Ergodic) <= theorem.Ergodic(distance, r.Iterations).Consensus));
        }
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void Theorem41(int seed, double scale)
    {
        var random = new Random(seed);
        (double[] x, double[][] u, double[] start) = Solution(random, scale);
        MonotoneOperator<double> Affine(int i, Matrix<double> m) => MonotoneOperator.IterativeAffine(m, u[i].Plus(-1, m.Times(x)), 0.1 * scale);
        MonotoneOperator<double>[] terms = [MonotoneOperator.NormalCone(N, Holder(x, u[0])), Affine(1, random.Monotone(N, 0.1, scale)), Affine(2, random.Monotone(N, 0.1, scale))];
        double sigma = random.Uniform(0.1, 0.95), step = seed % 2 == 0 ? 1 : 1 / scale;
        foreach (double? sigmaHat in new double?[] { null, 0.4 })
        {
            Holds(
                Complexity.OfOperatorSplitting(sigmaHat is null ? sigma : Complexity.SigmaOf(0.4), 3, step), Distance(start, x, u, step), new OperatorSplitting<double>(terms, step),
                start, Instances.Run(Iterations, sigma) with { SigmaHat = sigmaHat }, c => CertificateChecker.Check(terms, c));
        }
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void Theorem44(int seed, double scale)
    {
        var random = new Random(seed);
        (double[] x, double[][] u, double[] start) = Solution(random, scale);
        Problem<double> problem = new Problem<double>(N).AddProx(Holder(x, u[0]));
        double lipschitz = 0, sigma = random.Uniform(0.1, 0.95);
        for (int i = 0; i < 3; i++)
        {
            Matrix<double> p = random.Monotone(N, 0.05, scale, skew: 0);
            var f = new Quadratic<double>(p, (i == 0 ? new double[N] : u[i]).Plus(-1, p.Times(x)));
            (problem, lipschitz) = (problem.AddSmooth(f), Math.Max(lipschitz, f.Lipschitz!.Value));
        }

        Complexity theorem = Complexity.OfForwardBackward(sigma, 3, lipschitz);
        double distance = Distance(start, x, u, sigma * sigma / lipschitz);
        Solver<double> solver = problem.CreateSolver();
        List<ResidualSet> iterates = [];
        for (int k = 1; k <= Iterations; k++)
        {
            SolveResult result = solver.Solve([.. start], Expect.Plain with { Sigma = sigma, Tolerance = 0, MaxIterations = k, Ergodic = true });
            iterates.Add(new(result.Stationarity, result.Consensus, result.Epsilon));
            Assert.Contains(iterates, iterate => iterate.IsWithin(theorem.Pointwise(distance, k)));
            Expect.Valid(problem, solver);

            InclusionCertificate mean = solver.GetErgodicCertificate();
            CertificateReport report = CertificateChecker.Check(problem, mean);
            Assert.True(report is { IsValid: true, TakenOnTrust: [] } && mean.Residuals.IsWithin(theorem.Ergodic(distance, k)), $"k = {k}: {report}");
        }
    }

    [Fact]
    public void TheBoundOfTheorem44AsPrintedIsFalseForASmallL()
    {
        // The solution is x* = 0 with u* = ±0.005, and λ = 8,100.
        Problem<double> problem = new Problem<double>(1).AddSmooth(new Quadratic<double>(new[,] { { 1e-4 } }, [0.005])).AddSmooth(new Quadratic<double>(new[,] { { 1e-4 } }, [-0.005]));
        double spread = problem.CreateSolver().Solve([0], Expect.Plain with { Sigma = 0.9, MaxIterations = 1 }).Consensus;
        Complexity theorem = Complexity.OfForwardBackward(0.9, 2, 1e-4);
        Assert.Equal(81, spread, 1e-9);
        Assert.Equal(0.06, theorem.Pointwise(Math.Sqrt(2) * 0.005, 1).Consensus, 0.005);
        Assert.Equal(499, theorem.Pointwise(Math.Sqrt(2) * 8100 * 0.005, 1).Consensus, 0.5);
    }

    [Fact]
    public void TheConstantsAreThePapers()
    {
        // σ = 0.6, d₀ = 3 and k = 9 give √((1 + σ)/(1 − σ)) = 2, σ²/(1 − σ²) = 9/16 and σ/√(1 − σ²) = 3/4. With L = 0.72, λ is ½.
        static void Are(double[] expected, Complexity theorem)
        {
            (ResidualSet p, ResidualSet e) = (theorem.Pointwise(3, 9), theorem.Ergodic(3, 9));
            Expect.Close(expected, [p.Stationarity, p.Consensus, p.Epsilon, e.Stationarity, e.Consensus, e.Epsilon], 1e-14);
        }

        Are([4, 0, 9.0 / 16, 4.0 / 3, 0, 7], Complexity.OfHybridProximalExtragradient(0.6, 0.5));
        Are([2, 2, 9.0 / 32, 2.0 / 3, 2.0 / 3, 3.5], Complexity.OfPartialInverse(0.6));
        Are([4, 4, 9.0 / 32, 4.0 / 3, 4.0 / 3, 3.5], Complexity.OfOperatorSplitting(0.6, 4));
        Are([8, 4, 9.0 / 16, 8.0 / 3, 4.0 / 3, 7], Complexity.OfForwardBackward(0.6, 4, 0.72));
    }

    [Fact]
    public void TheGuaranteedIterationsAreTheLeastThatSuffice()
    {
        // Pointwise, 12/√k ≤ 0.07 decides; ergodically, 31.5/k ≤ 0.011.
        Complexity theorem = Complexity.OfOperatorSplitting(0.6, 4);
        Assert.Equal(29_388, theorem.PointwiseIterations(3, new(0.07, 0.5, 0.011)));
        Assert.Equal(2_864, theorem.ErgodicIterations(3, new(0.07, 0.5, 0.011)));
        Assert.Equal(1, theorem.ErgodicIterations(0, default));
        Assert.Equal(long.MaxValue, theorem.ErgodicIterations(3, default));
        Assert.Throws<ArgumentOutOfRangeException>(() => theorem.Ergodic(-1, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => theorem.ErgodicIterations(1, new(double.NaN, 1, 1)));
    }

    private static TheoryData<int, double> Grid()
    {
        TheoryData<int, double> grid = [];
        for (int seed = 0; seed < 24; seed++)
        {
            grid.Add(seed, (seed % 3) switch { 0 => 1e-5, 1 => 1, _ => 30 });
        }

        return grid;
    }

    // x*, three u* that add up to zero, and a start.
    private static (double[] X, double[][] U, double[] Start) Solution(Random random, double scale)
    {
        double[] first = [.. random.Vector(N, -scale, scale).Select((u, j) => j % 2 * u)], second = random.Vector(N, -scale, scale);
        return (random.Vector(N), [first, second, new double[N].Plus(-1, first).Plus(-1, second)], random.Vector(N, -5, 5));
    }

    // A box whose normal cone at x holds u.
    private static Box<double> Holder(double[] x, double[] u) => new([.. x.Zip(u, (at, push) => push < 0 ? at : at - 1)], [.. x.Zip(u, (at, push) => push > 0 ? at : at + 1)]);

    private static double Distance(double[] start, double[] x, double[][] u, double step) => u.SelectMany(dual => start.Plus(-1, x.Plus(step, dual))).Norm();

    private static List<InclusionResult> Holds(
        Complexity theorem, double distance, InclusionSolver<double> solver, double[] start, InclusionOptions options, Func<InclusionCertificate, CertificateReport> check)
    {
        List<InclusionResult> results = solver.Watch(start, options, result =>
        {
            Assert.True(result.Pointwise.IsWithin(theorem.Pointwise(distance, result.Iterations)), $"pointwise: {result}");
            Assert.True(result.Ergodic.IsWithin(theorem.Ergodic(distance, result.Iterations)), $"ergodic: {result}");
            Assert.All([check(solver.GetCertificate()), check(solver.GetErgodicCertificate())], report => Assert.True(report.IsValid, $"k = {result.Iterations}: {report}"));
            return result;
        });
        Assert.True(results.Count >= 20);
        return results;
    }
}
