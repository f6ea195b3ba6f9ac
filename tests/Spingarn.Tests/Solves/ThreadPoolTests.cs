using System.Diagnostics.Tracing;

namespace Spingarn.Tests.Solves;

/// <summary>A solve on one thread starts no parallel loop of Math.NET's, whose global settings stay as they are.</summary>
public class ThreadPoolTests
{
    private static readonly Dictionary<string, Action> Solves = new()
    {
        ["nuclear norm, tall"] = () => Denoise(new NuclearNorm<double>(60, 40)),
        ["nuclear norm, wide"] = () => Denoise(new NuclearNorm<double>(90, 200)),
        ["nuclear norm, square"] = () => Denoise(new NuclearNorm<double>(130, 130)),
        ["semidefinite cone"] = () => Denoise(new PositiveSemidefiniteCone<double>(130)),
        ["log-determinant"] = () => Denoise(new NegativeLogDeterminant<double>(130)),
        ["Lipschitz constant by decomposition"] = () => Plain(100),
        ["Lipschitz constant by iteration"] = () => Plain(300),
        ["affine set"] = () => Denoise(new AffineSet<double>(LargeInputs.Dense(100, 200), new double[100])),
    };

    public static TheoryData<string> Names => [.. Solves.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void OneThreadMeansOneThread(string name)
    {
        int setting = MathNet.Numerics.Control.MaxDegreeOfParallelism;
        using var listener = new ParallelLoops();
        Solves[name]();
        Assert.Equal(0, listener.Count);
        Assert.Equal(setting, MathNet.Numerics.Control.MaxDegreeOfParallelism);

        // The listener would have seen one.
        Parallel.For(0, 2, _ => { });
        Assert.NotEqual(0, listener.Count);
    }

    private static void Denoise(IProxFunction<double> prox)
    {
        int n = prox.Dimension!.Value;
        new Problem<double>(n).AddSmooth(new SquaredDistance<double>(LargeInputs.Wave(n))).AddProx(prox).CreateSolver().Solve(new double[n], new() { Threads = 1, MaxIterations = 2 });
    }

    private static void Plain(int n) => LargeInputs.DenseLasso(n).CreateSolver().Solve(new double[n], Expect.Plain with { MaxIterations = 2 });

    /// <summary>Counts the parallel loops that the creating thread starts.</summary>
    private sealed class ParallelLoops : EventListener
    {
        private readonly int thread = Environment.CurrentManagedThreadId;

        public int Count { get; private set; }

        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "System.Threading.Tasks.Parallel.EventSource")
            {
                EnableEvents(eventSource, EventLevel.Informational, EventKeywords.All);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs eventData)
        {
            if (Environment.CurrentManagedThreadId == thread && (eventData.EventName is "ParallelLoopBegin" or "ParallelInvokeBegin"))
            {
                Count++;
            }
        }
    }
}
