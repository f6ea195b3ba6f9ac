using Spingarn.Samples;

namespace Spingarn.Tests.Solves;

/// <summary>The patch of the camera image in optima.json.</summary>
public class DenoiseTests
{
    private const int Size = 64;

    private static readonly double[] Patch = [.. Camera.Load().Where((_, k) => k / Camera.Size is >= 120 and < 120 + Size && k % Camera.Size is >= 200 and < 200 + Size)];

    [Fact]
    public void ImageVariationReachesTheOptimum()
    {
        var problem = new Denoiser(Patch, Size, 0.05);
        AssertOptimal(problem.Describe(Patch.Length), problem.CreateSolver(Patch.Length));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    public void ALooseToleranceStillHoldsForTheObjective(double tolerance)
    {
        // The answer is flat along one direction only, and pays for every small step along the other.
        SolveResult result = new Denoiser(Patch, Size, 0.05).CreateSolver(Patch.Length).Solve(new double[Patch.Length], new() { Tolerance = tolerance });
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.InRange((result.Objective / DataFiles.Optimum("denoise")) - 1, -1e-9, tolerance);
    }

    [Fact]
    public void NormsOfDifferencesReachTheOptimum()
    {
        // A difference that wraps from the end of one row to the start of the next has no weight.
        Problem<double> problem = new Problem<double>(Patch.Length).AddSmooth(new SquaredDistance<double>(Patch))
            .AddProx(new L1Norm<double>([.. Enumerable.Range(1, Patch.Length - 1).Select(k => k % Size == 0 ? 0 : 0.05)]), LinearMap.Differences<double>(Patch.Length), "Across")
            .AddProx(new L1Norm<double>(0.05), LinearMap.Differences<double>(Patch.Length, lag: Size), "Down");
        AssertOptimal(problem, problem.CreateSolver());
    }

    [Fact]
    public void BadImagesAreNamed()
    {
        Assert.Throws<ArgumentException>("height", () => new ImageVariation<double>(0, 2, ImageAxis.Rows, 1));
        Assert.Throws<ArgumentException>("width", () => new ImageVariation<double>(100_000, 100_000, ImageAxis.Rows, 1));
        Assert.Throws<ArgumentException>("along", () => new ImageVariation<double>(2, 2, (ImageAxis)2, 1));
    }

    private static void AssertOptimal(Problem<double> problem, Solver<double> solver)
    {
        SolveResult result = solver.Solve(new double[Patch.Length]);
        double optimum = DataFiles.Optimum("denoise");
        Assert.True(result.Status == SolveStatus.Converged, result.ToString());
        Assert.Equal(optimum, result.Objective, 1e-7 * optimum);
        Assert.InRange(Expect.Valid(problem, solver).LowerBound!.Value, optimum * (1 - 1e-7), optimum * (1 + 1e-9));
    }
}
