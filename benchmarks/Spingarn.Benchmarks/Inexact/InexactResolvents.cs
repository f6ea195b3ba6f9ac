using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Benchmarks.Inexact;

/// <summary>
/// What σ &gt; 0 saves. The problem is convection and diffusion over an obstacle on a 100 × 100 grid, 0 ≤ x ⊥ Mx + q ≥ 0 with a
/// sparse M that is not symmetric. Algorithm 2 solves it to the same residuals with resolvents of different accuracy.
/// </summary>
internal static class InexactResolvents
{
    private const int Side = 100;
    private const int N = Side * Side;
    private const double Convection = 0.5;

    public static int Run()
    {
        Matrix<double> m = CreateMatrix.SparseOfIndexed(N, N, Enumerable.Range(0, N).SelectMany(Stencil));
        double[] q = [.. Enumerable.Range(0, N).Select(k => 0.01 * Math.Sin(0.1 * (k % Side)) * Math.Cos(0.07 * (k / Side)))];
        MonotoneOperator<double> product = MonotoneOperator.Product(
            [MonotoneOperator.NormalCone(N, new Box<double>(0, double.PositiveInfinity)), MonotoneOperator.IterativeAffine(m, q)]);
        Subspace<double> consensus = Subspace.Consensus<double>(2, N);

        bool isSound = true;
        Console.WriteLine("| Step | σ | Iterations | Inner iterations | Time (ms) | Speed-up | Complementarity error |\n|---|---|---|---|---|---|---|");
        foreach (double step in new[] { 1.0, 3 })
        {
            var solver = new PartialInverseMethod<double>(product, consensus, step);
            double? baseline = null;
            foreach (double sigma in new[] { 1e-8, 1e-4, 0.1, 0.5, 0.9 })
            {
                var options = new InclusionOptions { Sigma = sigma, StationarityTolerance = 1e-7, ConsensusTolerance = 1e-7 };
                (InclusionResult result, double[] x, double time) = Enumerable.Range(0, 3).Select(_ => Solve(solver, options)).MinBy(run => run.Milliseconds);
                double error = (m * CreateVector.DenseOfArray(x[..N])).Select((image, k) => Math.Abs(Math.Min(x[k], image + q[k]))).Max();
                isSound &= result.Status == SolveStatus.Converged && CertificateChecker.Check(product, consensus, solver.GetCertificate()).IsValid;
                Console.WriteLine($"| {step} | {sigma:g} | {result.Iterations:N0} | {result.Attempts:N0} | {time:N0} | {(baseline ??= time) / time:F1} | {error:0e0} |");
            }
        }

        return isSound ? 0 : 1;
    }

    private static (InclusionResult Result, double[] X, double Milliseconds) Solve(InclusionSolver<double> solver, InclusionOptions options)
    {
        var x = new double[solver.Dimension];
        long start = Stopwatch.GetTimestamp();
        return (solver.Solve(x, options), x, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
    }

    // The five-point Laplacian, with central differences for a flow along the rows.
    private static IEnumerable<(int, int, double)> Stencil(int k) =>
        new (bool Exists, int Offset, double Value)[]
        {
            (true, 0, 4), (k % Side > 0, -1, -1 - Convection), (k % Side < Side - 1, 1, -1 + Convection), (k >= Side, -Side, -1), (k < N - Side, Side, -1),
        }.Where(entry => entry.Exists).Select(entry => (k, k + entry.Offset, entry.Value));
}
