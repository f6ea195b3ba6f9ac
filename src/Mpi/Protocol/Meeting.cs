namespace Spingarn.Mpi;

/// <summary>
/// Opens and closes every call that the ranks make together. They compare what they are doing and whether it failed, so
/// either all go on or all throw.
/// </summary>
internal sealed class Meeting(Channel channel)
{
    private const string Leaving = "Dispose";
    private const int Nobody = -1;

    private RankFailedException? departure;
    private bool isClosed;
    private int isBusy;

    /// <summary>Runs a step on every rank, and then another that may use the channel. Returns the message of rank 0.</summary>
    public BinaryReader Hold(string call, Action prepare, Func<byte[]> act)
    {
        ObjectDisposedException.ThrowIf(isClosed, typeof(Cluster));
        if (departure is not null)
        {
            throw new RankFailedException(departure.Rank, departure.Message, null);
        }

        Enter();
        try
        {
            byte[] message = [];
            if ((Compare(call, Attempt(prepare)) ?? Compare(call, Attempt(() => message = act()))) is RankFailedException fault)
            {
                throw fault;
            }

            return channel.Announce(message);
        }
        finally
        {
            Volatile.Write(ref isBusy, 0);
        }
    }

    /// <summary>Ends MPI, after telling any rank that waits in a call that this one will not come.</summary>
    public void Leave()
    {
        if (!isClosed)
        {
            Enter();

            // The others may have long work of their own left, which a rank that is done must not cut short.
            (isClosed, channel.Timeout) = (true, TimeSpan.MaxValue);
            _ = departure ?? Compare(Leaving, null);
            Channel.Close();
        }
    }

    /// <summary>Runs code that may throw anything, which the other ranks have to hear of before it is thrown again.</summary>
    private static Exception? Attempt(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception exception)
        {
            return exception;
        }
    }

    private static byte[] Judge((string Call, string Failure)[] ranks)
    {
        int failed = Array.FindIndex(ranks, rank => rank.Failure.Length > 0), other = Array.FindIndex(ranks, rank => rank.Call != ranks[0].Call);
        int gone = Array.FindIndex(ranks, rank => rank.Call == Leaving);
        (int culprit, string reason) = gone >= 0 ? (gone, "has disposed of its cluster, so no more calls are possible.")
            : failed >= 0 ? (failed, $"threw {ranks[failed].Failure}")
            : other >= 0 ? (other, $"called {ranks[other].Call}, but rank 0 called {ranks[0].Call}.")
            : (Nobody, "");
        return Message.Of(writer =>
        {
            writer.Write(culprit);
            writer.Write(gone >= 0);
            writer.Write(Invariant($"Rank {culprit} {reason}"));
        });
    }

    private void Enter()
    {
        if (Interlocked.Exchange(ref isBusy, 1) != 0)
        {
            throw new InvalidOperationException("This rank is already in a call of its cluster. Make them one at a time, and none from a function or from Progress.");
        }
    }

    private RankFailedException? Compare(string call, Exception? failure)
    {
        BinaryReader[] reports = channel.Collect(Message.Of(writer =>
        {
            writer.Write(call);
            writer.Write(failure is null ? "" : $"{failure.GetType().Name}: {failure.Message}");
        }));
        using BinaryReader verdict = channel.Announce(channel.Rank == 0 ? Judge([.. reports.Select(report => (report.ReadString(), report.ReadString()))]) : []);
        (int culprit, bool isGone) = (verdict.ReadInt32(), verdict.ReadBoolean());
        RankFailedException? fault = culprit == Nobody ? null : new(culprit, verdict.ReadString(), failure);
        departure = isGone ? fault : null;
        return fault;
    }
}
