using Spingarn.Tests.Storage;

namespace Spingarn.Tests.Maps;

/// <summary>Terms that touch a few coordinates of a long x.</summary>
public sealed class SliceTests
{
    private const int Width = 4;
    private const int Stride = 2;
    private const double Sparsity = 0.2;
    private const double Bound = 0.6;

    [Theory]
    [InlineData(40, true, Method.Accelerated)]
    [InlineData(40, true, Method.Plain)]
    [InlineData(40, false, Method.Accelerated)]
    [InlineData(40, false, Method.Plain)]
    [InlineData(1500, true, Method.Accelerated)]
    [InlineData(1500, false, Method.Accelerated)]
    public void OverlappingWindowsHaveTheirClosedForm(int m, bool slicesProxes, Method method)
    {
        (Problem<double> problem, double[] expected) = Windows(m, slicesProxes);
        Solver<double> solver = problem.CreateSolver();
        var x = new double[problem.Dimension];
        SolveResult result = solver.Solve(x, new() { Method = method });
        Assert.Equal(SolveStatus.Converged, result.Status);
        Expect.Close(expected, x, 1e-6);
        Certificate certificate = solver.GetCertificate();
        Assert.Equal(certificate, Saved.Load(Saved.Bytes(certificate)));
        Assert.InRange(Expect.Valid(problem, solver).LowerBound!.Value, result.Objective * (1 - 1e-6), result.Objective * (1 + 1e-7));
    }

    [Theory]
    [InlineData(true, Method.Accelerated)]
    [InlineData(true, Method.Plain)]
    [InlineData(false, Method.Accelerated)]
    public void SparseMapsAgreeWithDenseOnes(bool slicesProxes, Method method)
    {
        (Problem<double> sparse, Problem<double> dense) = (Mixed<double>(slicesProxes, isDense: false), Mixed<double>(slicesProxes, isDense: true));
        (double[] expected, double[] x) = (new double[dense.Dimension], new double[dense.Dimension]);
        (Solver<double> reference, Solver<double> solver) = (dense.CreateSolver(), sparse.CreateSolver());
        Assert.Equal(SolveStatus.Converged, reference.Solve(expected).Status);
        Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method }).Status);
        Expect.Close(expected, x, 1e-5);
        Assert.Contains(solver.GetCertificate().Terms, term => !term.Coordinates.IsEmpty);

        // A certificate speaks of the functions, however their maps are stored.
        Assert.All([sparse, dense], problem => Assert.All([reference, solver], other => Expect.Valid(problem, other)));

        var single = new float[dense.Dimension];
        Expect.Status(SolveStatus.Converged, Mixed<float>(slicesProxes, isDense: false), single, new() { Method = method });
        Expect.Close(expected, single.Select(entry => (double)entry), 1e-2);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ThreadsChangeNoBit(bool slicesProxes)
    {
        Problem<double> problem = Windows(3000, slicesProxes).Problem;
        (double[] alone, double[] shared) = (new double[problem.Dimension], new double[problem.Dimension]);
        problem.CreateSolver().Solve(alone);
        problem.CreateSolver().Solve(shared, new() { Threads = 3 });
        Assert.Equal(alone, shared);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void MemoryGrowsAsTheNumberOfTerms(bool slicesProxes)
    {
        long Allocated(int m)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Problem<double> problem = Windows(m, slicesProxes).Problem;
            Solver<double> solver = problem.CreateSolver();
            solver.Solve(new double[problem.Dimension]);
            Assert.True(CertificateChecker.Check(problem, Saved.Load(Saved.Bytes(solver.GetCertificate()))).IsValid);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(4400) / (double)Allocated(1100), 3, 4.8);
    }

    [Fact]
    public void AMapOfFewEntriesTakesNoMemoryForTheRestOfX()
    {
        const int Long = 10_000_000;
        long before = GC.GetAllocatedBytesForCurrentThread();
        ILinearMap<double>[] maps = [LinearMap.Slice<double>(Long, 5, 3, 1000), LinearMap.Sparse<double>(1, Long, [(0, Long - 1, 4), (0, 7, 1), (0, 7, 2)])];
        Expect.Close([1, 5], maps.Select(map => map.NormBound!.Value), 1e-2);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Long / 10);
    }

    [Fact]
    public void NewWeightsAndSlicesAreSeen()
    {
        (Problem<double> problem, _) = Windows(40, slicesProxes: true);
        Solver<double> solver = problem.CreateSolver();
        (double[] x, double[] multipliers) = (new double[problem.Dimension], new double[Width]);
        solver.Solve(x);

        // Only the first window has x[0], which is c − Sparsity/weight until it meets its bound.
        (SquaredDistance<double> light, SquaredDistance<double> heavy) = (new([0.5, 0, 0, 0], 2), new([1, 0, 0, 0], 4));
        void SolveWith(SquaredDistance<double> first)
        {
            problem.Replace("fit 0", first);
            solver.Solve(x);
            solver.GetMultipliers("box 0", multipliers);
        }

        SolveWith(light);
        Expect.Close([0.4, 0], [x[0], multipliers[0]], 1e-6);
        SolveWith(heavy);
        Expect.Close([Bound, (4 * (1 - Bound)) - Sparsity], [x[0], multipliers[0]], 1e-6);
        Expect.NoAllocation(() =>
        {
            SolveWith(light);
            SolveWith(heavy);
        });

        problem.ReplaceMap("fit 0", LinearMap.Slice<double>(problem.Dimension, 1, Width));
        SolveWith(heavy);
        Expect.Close([0, Bound], x[..2], 1e-6);
        Expect.Valid(problem, solver);
        Assert.Contains("More than one", Assert.Throws<ArgumentException>(() => solver.GetMultipliers("sparsity", multipliers)).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void NoChangeToASlicedTermPasses(bool slicesProxes)
    {
        Problem<double> problem = Mixed<double>(slicesProxes, isDense: false);
        Solver<double> solver = problem.CreateSolver();
        solver.Solve(new double[problem.Dimension]);
        Certificate c = solver.GetCertificate();
        foreach (int i in (int[])[3, c.Terms.Length - 1])
        {
            TermCertificate t = c.Terms[i];
            TermCertificate[] altered =
            [
                .. t.Subgradient.Select((u, k) => t with { Subgradient = t.Subgradient.SetItem(k, u + 1e-5) }),
                t with { Coordinates = [] },
                t with { Coordinates = [.. t.Coordinates.Select(j => j - 1)] },
                t with { Coordinates = [.. t.Coordinates.Reverse()], Subgradient = [.. t.Subgradient.Reverse()] },
                t with { Coordinates = t.Coordinates.Add(problem.Dimension), Subgradient = t.Subgradient.Add(0) },
                t with { Coordinates = t.Coordinates[1..], Subgradient = t.Subgradient[1..] },
                t with { Point = c.BasePoint },
                t with { Epsilon = 1e-5 },
            ];
            Assert.All(altered, term => Assert.False(CertificateChecker.Check(problem, c with { Terms = c.Terms.SetItem(i, term) }).IsValid));
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EnvelopeOfASliceGivesAnHonestStatus(bool slicesProxes)
    {
        // At the start the envelope's gradient rounds to zero, and so does the other. The solution is 7.
        const int N = 50;
        ILinearMap<double> slice = LinearMap.Slice<double>(N, 3, 1);
        Problem<double> problem = new Problem<double>(N).AddSmooth(new SquaredDistance<double>([8]), slice).AddSmooth(new MoreauEnvelope<double>(new L1Norm<double>(1), 1e-18), slice);
        _ = slicesProxes ? problem.AddProx(new Box<double>(-20, 20), slice) : problem.AddProx(new Box<double>(-20, 20));
        double[] x = [.. Enumerable.Repeat(8.0, N)];
        SolveResult result = problem.CreateSolver().Solve(x, new() { MaxIterations = 1000 });
        Assert.True(result.Status != SolveStatus.Converged || Math.Abs(x[3] - 7) < 1e-6, result.ToString());
    }

    [Fact]
    public void WitnessesAreFound()
    {
        const int N = 50;
        ILinearMap<double> Pair(int start) => LinearMap.Slice<double>(N, start, 2);
        Expect.Status(SolveStatus.Infeasible, new Problem<double>(N).AddProx(new Box<double>(0, 1), Pair(3)).AddProx(new Box<double>(2, 3), Pair(4)), new double[N]);
        Problem<double> Sloped() => new Problem<double>(N).AddSmooth(new Linear<double>([1, -1]), Pair(3)).AddSmooth(new SquaredDistance<double>([1, 1]), Pair(2));
        Expect.Status(SolveStatus.Unbounded, Sloped(), new double[N]);
        Expect.Status(SolveStatus.Unbounded, Sloped().AddProx(new Box<double>(0, 1), Pair(5)), new double[N]);
        Assert.Equal(-0.5, Expect.Status(SolveStatus.Converged, Sloped().AddProx(new Box<double>(0, 1), Pair(4)), new double[N]).Objective, 1e-7);
    }

    // Each coordinate is the weighted mean of its windows' centers, shrunk and then clipped.
    private static (Problem<double> Problem, double[] Solution) Windows(int m, bool slicesProxes)
    {
        var random = new Random(m);
        var problem = new Problem<double>((Stride * (m - 1)) + Width);
        (double[] pull, double[] stiffness, double[] shrinkage) = (new double[problem.Dimension], new double[problem.Dimension], new double[problem.Dimension]);
        for (int i = 0; i < m; i++)
        {
            ILinearMap<double> window = LinearMap.Slice<double>(problem.Dimension, Stride * i, Width);
            (double[] center, double weight) = (random.Vector(Width, -1.5, 1.5), 1 + random.NextDouble());
            problem.AddSmooth(new SquaredDistance<double>(center, weight), window, $"fit {i}");
            if (slicesProxes)
            {
                problem.AddProx(new Box<double>(-Bound, Bound), window, $"box {i}").AddProx(new L1Norm<double>(Sparsity), window, "sparsity");
            }

            for (int k = 0, j = Stride * i; k < Width; k++, j++)
            {
                (pull[j], stiffness[j], shrinkage[j]) = (pull[j] + (weight * center[k]), stiffness[j] + weight, slicesProxes ? shrinkage[j] + Sparsity : Sparsity);
            }
        }

        return (
            slicesProxes ? problem : problem.AddProx(new Box<double>(-Bound, Bound)).AddProx(new L1Norm<double>(Sparsity)),
            [.. pull.Select((p, j) => Math.Sign(p) * Math.Min(Bound, Math.Max(0, Math.Abs(p) - shrinkage[j]) / stiffness[j]))]);
    }

    // Quadratic and other terms, of selections and of maps that mix and reorder their coordinates, beside one of all of x.
    private static Problem<T> Mixed<T>(bool slicesProxes, bool isDense)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        const int N = 40;
        var random = new Random(1);
        T Draw() => T.CreateChecked(random.Uniform());
        ILinearMap<T> Map(int start, bool mixes)
        {
            (int Row, int Column, T Value)[] entries = mixes ? [(0, start + 5, Draw()), (1, start, Draw()), (1, start + 2, Draw())] : [(0, start, T.One), (1, start + 3, T.One)];
            var matrix = new T[2, N];
            Array.ForEach(entries, entry => matrix[entry.Row, entry.Column] = entry.Value);
            return isDense ? LinearMap.From(matrix) : LinearMap.Sparse(2, N, entries);
        }

        Problem<T> problem = new Problem<T>(N).AddSmooth(new SquaredDistance<T>([.. Enumerable.Range(0, N).Select(_ => Draw())])).AddProx(new Box<T>(-1, 1));
        for (int i = 1; i <= 32; i++)
        {
            T[,] a = { { Draw(), Draw() }, { Draw(), Draw() } };
            problem.AddSmooth(i % 4 < 2 ? new LeastSquares<T>(a, [Draw(), Draw()]) : new Logistic<T>(a, [T.One, T.NegativeOne]), Map(i, mixes: i % 2 == 0));
            if (slicesProxes && i < 20)
            {
                problem.AddProx(new L2Norm<T>(0.1), Map(i + 1, mixes: i % 3 == 0));
            }
        }

        return problem;
    }
}
