namespace Spingarn;

/// <summary>Work on the rows of one function, of which any range can be done apart from the rest.</summary>
internal interface IBandWork
{
    /// <summary>Does a range of rows, and returns their part of a sum, if there is one.</summary>
    double Run(int first, int end);
}

/// <summary>
/// Cuts rows into bands for the <see cref="WorkerPool.Current"/> threads. The bands depend on the sizes alone, and their sums
/// are added in order.
/// </summary>
internal static class Bands
{
    // A product with this many entries takes some microseconds, which pays for handing it over.
    private const int EntriesInABand = 1 << 15;

    /// <summary>The number of bands for work of this cost, in entries of a dense matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountFor(long cost) => (int)Math.Min(cost / EntriesInABand, WorkerPool.MostPieces);

    /// <summary>Whether work of this cost would be shared now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreShared(long cost) => cost >= 2 * EntriesInABand && WorkerPool.Current is not null;

    /// <summary>Runs the work on bands that start at multiples of <paramref name="grain"/>.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double Run<TWork>(in TWork work, int rows, int grain, long cost)
        where TWork : struct, IBandWork
    {
        int grains = (int)(((long)rows + grain - 1) / grain);
        var cut = new Cut(rows, grain, grains, Math.Clamp(CountFor(cost), 1, grains));
        Job<TWork>? job = WorkerPool.Current is WorkerPool pool ? Job<TWork>.RunOn(pool, work, cut) : null;
        double sum = 0;
        for (int band = 0; band < cut.Count; band++)
        {
            sum += job?.Sums[band] ?? work.Run(cut.Start(band), cut.Start(band + 1));
        }

        return sum;
    }

    private readonly record struct Cut(int Rows, int Grain, int Grains, int Count)
    {
        public int Start(int band) => (int)Math.Min((long)Grains * band / Count * Grain, Rows);
    }

    private sealed class Job<TWork> : IPieces
        where TWork : struct, IBandWork
    {
        // Functions keep no state, so the calling thread keeps the job.
        [ThreadStatic]
        private static Job<TWork>? own;

        private TWork work;
        private Cut cut;

        public double[] Sums { get; } = new double[WorkerPool.MostPieces];

        public static Job<TWork> RunOn(WorkerPool pool, in TWork work, Cut cut)
        {
            Job<TWork> job = own ??= new();
            job.work = work;
            job.cut = cut;
            try
            {
                pool.Run(job, cut.Count);
            }
            finally
            {
                job.work = default;
            }

            return job;
        }

        [MethodImpl(LaneLoop.Hot)]
        public void Run(int piece, int worker) => Sums[piece] = work.Run(cut.Start(piece), cut.Start(piece + 1));
    }
}
