using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Operators;

/// <summary>The ready operators and subspaces, on problems with answers in closed form.</summary>
public class OperatorTests
{
    [Fact]
    public void EveryAlgorithmSolvesAComplementarityProblemInDouble() => SolvesComplementarity<double>(1e-7);

    [Fact]
    public void EveryAlgorithmSolvesAComplementarityProblemInFloat() => SolvesComplementarity<float>(1e-3);

    [Fact]
    public void ASmoothFunctionsResolventRefinesToAnyStep()
    {
        MonotoneOperator<double> lasso = MonotoneOperator.Subdifferential(10, ReferenceProblems.Fit<double>("lasso"), new L1Norm<double>(0.1));
        var solver = new HybridProximalExtragradient<double>(lasso, step: 50);
        var x = new double[10];
        InclusionResult result = solver.Solve(x);
        Assert.True(result.Status == SolveStatus.Converged && result.Attempts > 2 * result.Iterations, result.ToString());
        Expect.Close(DataFiles.Solution("lasso"), x, 1e-5);
        Assert.True(CertificateChecker.Check(lasso, solver.GetCertificate()).IsValid);
    }

    [Fact]
    public void RangesAndNullSpacesOfRankDeficientMatrices()
    {
        // The columns span (1, 1, 0) and (0, 0, 1), one of them in tiny units; the rows of the transpose do too.
        double[,] a = { { 1, 2, 0, 0 }, { 1, 2, 0, 0 }, { 0, 0, 1e-30, 0 } };
        Expect.Close([2, 2, 5], new double[] { 1, 3, 5 }.Onto(Subspace.Range(a)), 1e-14);
        Expect.Close([-1, 1, 0], new double[] { 1, 3, 5 }.Onto(Subspace.NullSpace(CreateMatrix.SparseOfArray(a).Transpose())), 1e-14);
        Expect.Close([2, 2, 2], new double[] { 1, 0, 5 }.Onto(Subspace.Range(new double[,] { { 1, -2 }, { 1, -2 }, { 1, -2 } })), 1e-14);
        Expect.Close([0, 0], new double[] { 1, 3 }.Onto(Subspace.Range(new double[2, 3])), 0);
        Expect.Close([1, 3], new double[] { 1, 3 }.Onto(Subspace.NullSpace(new double[3, 2])), 0);
        Expect.Close([2, 3, 2, 3], new double[] { 1, 2, 3, 4 }.Onto(Subspace.Consensus<double>(2, 2)), 0);
    }

    [Fact]
    public void AUsersProjectorIsUsedAndNamedInTheReport()
    {
        // The point of the line x₁ = x₂ that is nearest to (3, 1).
        Subspace<double> line = Subspace.FromProjector<double>(2, (x, p) => p.Fill((x[0] + x[1]) / 2));
        MonotoneOperator<double> pull = MonotoneOperator.Subdifferential(2, prox: Terms.Q(3, 1));
        var solver = new ProximalDecomposition<double>(pull, line);
        double[] x = [0, 0];
        Assert.Equal(SolveStatus.Converged, solver.Solve(x).Status);
        Expect.Close([2, 2], x, 1e-7);
        Assert.Contains("projector", Assert.Single(CertificateChecker.Check(pull, line, solver.GetCertificate()).TakenOnTrust));
    }

    [Fact]
    public void BadInputIsRefusedWithItsCause()
    {
        MonotoneOperator<double> one = MonotoneOperator.NormalCone(1, new Box<double>(0, 1)), two = MonotoneOperator.NormalCone(2, new Box<double>(0, 1));
        (string, Action)[] faults =
        [
            ("not monotone", () => MonotoneOperator.Affine(new double[,] { { 1, 3 }, { 0, 1 } }, [0, 0])),
            ("not that strongly monotone", () => MonotoneOperator.IterativeAffine(CreateMatrix.SparseIdentity<double>(3000), new double[3000], 2)),
            ("m[0, 1] is NaN", () => MonotoneOperator.Affine(new[,] { { 1, double.NaN }, { 0, 1 } }, [0, 0])),
            ("must be square", () => MonotoneOperator.Affine(new double[1, 2], [0])),
            ("not a constraint", () => MonotoneOperator.NormalCone(1, new L1Norm<double>(1))),
            ("has dimension 2", () => _ = new OperatorSplitting<double>([one, two])),
            ("the subspace lies in dimension 3", () => _ = new PartialInverseMethod<double>(two, Subspace.Whole<double>(3))),
            ("not an orthogonal projector", () => Subspace.FromProjector<double>(2, (x, p) => p.Fill(x[0]))),
            ("needs a step of 1", () => new HybridProximalExtragradient<double>(MonotoneOperator.PartialInverse(two, Subspace.Whole<double>(2)), 2).Solve([0, 0])),
            ("positive and finite", () => new HybridProximalExtragradient<double>(one, k => k - 1).Solve([0])),
            ("x[0] is NaN", () => new HybridProximalExtragradient<double>(one).Solve([double.NaN])),
            ("sPIM", () => new ProximalDecomposition<double>(one, Subspace.Whole<double>(1)).Solve([0], new() { SigmaHat = 0.1 })),
        ];
        Assert.All(faults, fault => Assert.Contains(fault.Item1, Assert.ThrowsAny<ArgumentException>(fault.Item2).Message));
    }

    [Fact]
    public void LimitsEndARunAndNoIterationAllocates()
    {
        var random = new Random(1);
        var solver = new OperatorSplitting<double>([MonotoneOperator.NormalCone(9, new Simplex<double>()), MonotoneOperator.IterativeAffine(random.Monotone(9, 0.01), random.Vector(9), 0.01)], 0.01);
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(new double[9], null, new(canceled: true)).Status);
        Assert.Equal(SolveStatus.TimeLimit, solver.Solve(new double[9], new() { TimeLimit = TimeSpan.Zero }).Status);

        (InclusionOptions options, double[] x, InclusionResult result) = (Instances.Run(500, 0.9), new double[9], default);
        Expect.NoAllocation(() => result = solver.Solve(x, options));
        Assert.Equal((SolveStatus.IterationLimit, 500), (result.Status, result.Iterations));
    }

    // 0 ≤ x ⊥ Mx + q ≥ 0 holds at (1, 0, 2), where Mx + q = (0, 3, 0).
    private static void SolvesComplementarity<T>(double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[][] rows = [[1, 2, -1], [-2, 1, 0], [1, 0, 1]];
        T[] q = new double[] { 1, 5, -3 }.As<T>();
        var orthant = new Box<T>(0, double.PositiveInfinity);
        MonotoneOperator<T> cone = MonotoneOperator.NormalCone(3, orthant), iterative = MonotoneOperator.IterativeAffine(CreateMatrix.SparseOfArray(rows.Matrix<T>()), q, 1);
        MonotoneOperator<T> product = MonotoneOperator.Product([cone, iterative]);
        MonotoneOperator<T> map = MonotoneOperator.Lipschitz(3, (x, f) =>
        {
            double[] point = x.ToArray().Doubles();
            rows.Select(row => row.Dot(point)).ToArray().Plus(1, q.Doubles()).As<T>().CopyTo(f);
        }, 2.5, orthant);
        MonotoneOperator<T>[] exact = [cone, MonotoneOperator.Affine(rows.Matrix<T>(), q)], inexact = [cone, iterative];
        Subspace<T> consensus = Subspace.Consensus<T>(2, 3);
        (InclusionSolver<T>, double?, Func<InclusionCertificate, CertificateReport>)[] runs =
        [
            (HybridProximalExtragradient.Tseng(map), null, c => CertificateChecker.Check(map, c)),
            (HybridProximalExtragradient.Korpelevich(map), null, c => CertificateChecker.Check(map, c)),
            (new HybridProximalExtragradient<T>(map, k => k), 0.4, c => CertificateChecker.Check(map, c)),
            (new PartialInverseMethod<T>(product, consensus), null, c => CertificateChecker.Check(product, consensus, c)),
            (new PartialInverseMethod<T>(product, consensus), 0.4, c => CertificateChecker.Check(product, consensus, c)),
            (new ProximalDecomposition<T>(product, consensus), null, c => CertificateChecker.Check(product, consensus, c)),
            (new OperatorSplitting<T>(exact), null, c => CertificateChecker.Check(exact, c)),
            (new OperatorSplitting<T>(inexact), null, c => CertificateChecker.Check(inexact, c)),
            (new OperatorSplitting<T>(inexact), 0.4, c => CertificateChecker.Check(inexact, c)),
        ];
        Assert.All(runs, run =>
        {
            (InclusionSolver<T> solver, double? sigmaHat, Func<InclusionCertificate, CertificateReport> check) = run;
            var x = new T[solver.Dimension];
            InclusionResult result = solver.Solve(x, new() { SigmaHat = sigmaHat });
            Assert.True(result.Status == SolveStatus.Converged, result.ToString());
            Expect.Close([1, 0, 2], x[..3].Doubles(), tolerance);
            Assert.True(check(solver.GetCertificate()) is { IsValid: true, TakenOnTrust: [] }, check(solver.GetCertificate()).ToString());
            Assert.True(check(solver.GetErgodicCertificate()).IsValid, check(solver.GetErgodicCertificate()).ToString());
        });
    }
}
