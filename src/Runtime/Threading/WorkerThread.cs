using System.Diagnostics;

namespace Spingarn;

/// <summary>
/// A background thread that all solvers share. The .NET thread pool takes tens of microseconds to start a task, which is more
/// than many iterations take. So a worker watches for the next job for a moment, and only then sleeps.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A worker lasts as long as the process.")]
internal sealed class WorkerThread
{
    private const int Idle = 0;
    private const int Reserved = 1;
    private const int Offered = 2;
    private const int Working = 3;
    private const int Done = 4;

    // A fifth of a millisecond covers the pause between two jobs of one solve.
    private static readonly long TicksBeforeSleep = Stopwatch.Frequency / 5000;

    // After 20 ms of waiting, a sleep of a millisecond adds little.
    private static readonly long TicksBeforeLongSleep = Stopwatch.Frequency / 50;

    // Giving way is a call into the kernel, which on a virtual machine takes as long as a short job.
    private static readonly long TicksBeforeYield = Stopwatch.Frequency / 50_000;
    private static readonly object Gate = new();
    private static volatile WorkerThread[] all = [];

    private readonly ManualResetEventSlim wakeUp = new(initialState: false, spinCount: 0);
    private Thread? thread;
    private int state;
    private int worker;
    private WorkerPool? pool;

    /// <summary>Whether any solve has had more than one thread.</summary>
    public static bool AnyExists => all.Length > 0;

    /// <summary>Whether no thread is using a processor.</summary>
    public static bool AreAllAsleep => all.All(thread => thread.thread!.ThreadState.HasFlag(System.Threading.ThreadState.WaitSleepJoin));

    /// <summary>Starts workers until there are as many as are wanted and the machine can run, and returns that number.</summary>
    public static int Provide(int wanted)
    {
        wanted = Math.Min(wanted, Environment.ProcessorCount - 1);
        if (all.Length < wanted)
        {
            lock (Gate)
            {
                while (all.Length < wanted)
                {
                    var thread = new WorkerThread();
                    thread.thread = new(thread.Serve) { IsBackground = true, Name = "Spingarn worker" };
                    thread.thread.UnsafeStart();
                    all = [.. all, thread];
                }
            }
        }

        return wanted;
    }

    /// <summary>Offers a pool's job to idle workers, up to as many as the span holds, and returns how many those were.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static int Offer(WorkerPool pool, Span<WorkerThread?> borrowed)
    {
        int count = 0;
        foreach (WorkerThread thread in all)
        {
            if (count < borrowed.Length && Interlocked.CompareExchange(ref thread.state, Reserved, Idle) == Idle)
            {
                thread.pool = pool;
                thread.worker = count + 1;
                borrowed[count] = thread;
                Interlocked.Exchange(ref thread.state, Offered);
                thread.wakeUp.Set();
                count++;
            }
        }

        return count;
    }

    /// <summary>Takes the offer back, or else waits until the thread has finished. Nobody waits for a thread to wake.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Release()
    {
        if (Interlocked.CompareExchange(ref state, Reserved, Offered) != Offered)
        {
            // A piece of a user's can take seconds, and then spinning would waste a processor.
            long start = Stopwatch.GetTimestamp();
            for (SpinWait wait = default; Volatile.Read(ref state) != Done;)
            {
                if (Stopwatch.GetTimestamp() - start is long waited && waited > TicksBeforeYield)
                {
                    wait.SpinOnce(sleep1Threshold: waited > TicksBeforeLongSleep ? 0 : -1);
                }
            }
        }

        pool = null;
        Volatile.Write(ref state, Idle);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Serve()
    {
        for (long since = Stopwatch.GetTimestamp(); ;)
        {
            if (Volatile.Read(ref state) == Offered && Interlocked.CompareExchange(ref state, Working, Offered) == Offered)
            {
                pool!.Work(worker);
                Volatile.Write(ref state, Done);
                since = Stopwatch.GetTimestamp();
            }
            else if (Stopwatch.GetTimestamp() - since < TicksBeforeYield)
            {
                Thread.SpinWait(1);
            }
            else if (Stopwatch.GetTimestamp() - since < TicksBeforeSleep)
            {
                // On a busy machine the thread that would make the offer may be waiting for this processor.
                Thread.Yield();
            }
            else
            {
                // An offer that comes after this look at the state also comes after the reset, and so rings.
                wakeUp.Reset();
                Interlocked.MemoryBarrier();
                if (Volatile.Read(ref state) != Offered)
                {
                    wakeUp.Wait();
                }

                since = Stopwatch.GetTimestamp();
            }
        }
    }
}
