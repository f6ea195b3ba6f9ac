using System.Diagnostics;

namespace Spingarn.Mpi;

/// <summary>The collective operations, rooted at rank 0. None waits longer than the timeout.</summary>
internal sealed unsafe class Channel
{
    private const int LostRankExitCode = 75;

    // Ranks that share a core must let each other run, and a long wait should not hold a core at all.
    private const int PollsBeforeYield = 16;
    private static readonly TimeSpan LongWait = TimeSpan.FromMilliseconds(100);

    private readonly Library library;

    public Channel(Library library, TimeSpan timeout)
    {
        (this.library, Timeout) = (library, timeout);
        Check(Native.Initialized(out int isStarted));
        if (isStarted != 0)
        {
            throw new InvalidOperationException("Other code in this process has already started MPI. A cluster must start and end it.");
        }

        Check(Native.Init(0, 0, Native.ThreadSerialized, out _));
        Check(Native.Rank(library.World, out int rank));
        Check(Native.Size(library.World, out int size));
        (Rank, Size) = (rank, size);
        if (Library.LaunchedRanks > 1 && size == 1)
        {
            Close();
            throw new InvalidOperationException(Invariant($"The launcher started {Library.LaunchedRanks} ranks, but the MPI library sees one. They must come from the same MPI."));
        }
    }

    public int Rank { get; }

    public int Size { get; }

    public TimeSpan Timeout { get; set; }

    /// <summary>How many operations have run.</summary>
    public long Operations { get; private set; }

    /// <summary>How many of them were all-reduces.</summary>
    public long AllReduces { get; private set; }

    public static void Close() => Check(Native.Finish());

    public void Broadcast<TItem>(Span<TItem> items)
        where TItem : unmanaged
    {
        nint request = 0;
        fixed (TItem* buffer = items)
        {
            Wait(Native.Broadcast(buffer, items.Length, TypeOf<TItem>(), 0, library.World, &request), &request);
        }
    }

    /// <summary>Writes the sum on rank 0.</summary>
    public void Reduce(ReadOnlySpan<double> own, Span<double> total)
    {
        nint request = 0;
        fixed (double* from = own, to = total)
        {
            Wait(Native.Reduce(from, to, own.Length, library.Double, library.Sum, 0, library.World, &request), &request);
        }
    }

    public void AllReduce(ReadOnlySpan<double> own, Span<double> total)
    {
        nint request = 0;
        AllReduces++;
        fixed (double* from = own, to = total)
        {
            Wait(Native.AllReduce(from, to, own.Length, library.Double, library.Sum, library.World, &request), &request);
        }
    }

    public void Gather<TItem>(TItem[] own, TItem[] all, Shares shares)
        where TItem : unmanaged
    {
        nint request = 0;
        fixed (TItem* from = own, to = all)
        fixed (int* counts = shares.Counts, starts = shares.Starts)
        {
            Wait(Native.Gather(from, shares.Counts[Rank], TypeOf<TItem>(), to, counts, starts, TypeOf<TItem>(), 0, library.World, &request), &request);
        }
    }

    public void Scatter(double[] all, double[] own, Shares shares)
    {
        nint request = 0;
        fixed (double* from = all, to = own)
        fixed (int* counts = shares.Counts, starts = shares.Starts)
        {
            Wait(Native.Scatter(from, counts, starts, library.Double, to, shares.Counts[Rank], library.Double, 0, library.World, &request), &request);
        }
    }

    /// <summary>Tells every rank each rank's count.</summary>
    public Shares Share(int count)
    {
        double[] own = new double[Size], all = new double[Size];
        own[Rank] = count;
        AllReduce(own, all);
        return new(all.Select(each => (int)each));
    }

    /// <summary>Each rank's message on rank 0, and none elsewhere.</summary>
    public BinaryReader[] Collect(byte[] message)
    {
        Shares shares = Share(message.Length);
        byte[] all = new byte[Rank == 0 ? shares.Total : 0];
        Gather(message, all, shares);
        return Rank == 0 ? [.. shares.Starts.Zip(shares.Counts, (start, count) => new BinaryReader(new MemoryStream(all, start, count)))] : [];
    }

    /// <summary>Rank 0's message on every rank.</summary>
    public BinaryReader Announce(byte[] message)
    {
        Span<double> length = [message.Length];
        Broadcast(length);
        message = Rank == 0 ? message : new byte[(int)length[0]];
        Broadcast<byte>(message);
        return new(new MemoryStream(message));
    }

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new InvalidOperationException(Invariant($"MPI failed with error code {code}."));
        }
    }

    private nint TypeOf<TItem>() => typeof(TItem) == typeof(double) ? library.Double : library.Byte;

    // A blocking call could wait for ever. A collective operation cannot be cancelled either, so the whole job has to end.
    private void Wait(int code, nint* request)
    {
        Check(code);
        Operations++;
        long* status = stackalloc long[8];
        long start = Stopwatch.GetTimestamp();
        for (long polls = 0; ; polls++)
        {
            Check(Native.Test(request, out int isDone, status));
            if (isDone != 0)
            {
                return;
            }

            if (polls < PollsBeforeYield)
            {
                continue;
            }

            TimeSpan waited = Stopwatch.GetElapsedTime(start);
            if (waited > Timeout)
            {
                Console.Error.WriteLine(Invariant($"Spingarn.Mpi: rank {Rank} has waited {Timeout.TotalSeconds} s for a rank that is stuck or lost, and ends the job."));
                Thread.Sleep(LongWait);   // MPICH's launcher drops output that it has not yet forwarded.
                Check(Native.Abort(library.World, LostRankExitCode));
                Environment.Exit(LostRankExitCode);
            }
            else if (waited > LongWait && polls % 256 == 0)
            {
                Thread.Sleep(1);
            }
            else
            {
                Thread.Yield();
            }
        }
    }
}
