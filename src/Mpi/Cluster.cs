namespace Spingarn.Mpi;

/// <summary>
/// The ranks of an MPI job. A problem on a cluster is the sum of the problems of all its ranks. Every rank makes the same
/// calls in the same order, one at a time.
/// </summary>
public sealed class Cluster : IDisposable
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromMinutes(10);
    private static readonly Lazy<Library> Mpi = new(Library.Load);
    private static int isJoined;

    private readonly Meeting meeting;

    private Cluster(Channel channel) => (Channel, meeting) = (channel, new(channel));

    /// <summary>The number of this process, from 0.</summary>
    public int Rank => Channel.Rank;

    /// <summary>The number of ranks.</summary>
    public int Size => Channel.Size;

    internal Channel Channel { get; }

    /// <summary>Starts MPI, which a process can do once. Without a launcher, the cluster has one rank.</summary>
    /// <param name="timeout">
    /// The longest that this rank waits for the others in one exchange, by default ten minutes. After that it writes why to
    /// the standard error and ends all processes of the job, with exit code 75.
    /// </param>
    /// <exception cref="DllNotFoundException">MPI is not installed. The message says what to install.</exception>
    /// <exception cref="InvalidOperationException">This process has started MPI before, or the launcher belongs to another MPI.</exception>
    public static Cluster Join(TimeSpan? timeout = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(timeout ?? DefaultTimeout, TimeSpan.Zero, nameof(timeout));
        Library library = Mpi.Value;
        return Interlocked.Exchange(ref isJoined, 1) == 0 ? new(new(library, timeout ?? DefaultTimeout))
            : throw new InvalidOperationException("This process has already joined a cluster, and MPI can start only once.");
    }

    /// <summary>A solver for the sum of all ranks' problems. Creating it does not communicate.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="problem">This rank's terms, such as an annotated class's <c>Describe()</c>. Each solve sees them as they are then.</param>
    public ClusterSolver<T> CreateSolver<T>(Problem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        return new(Channel, meeting, problem);
    }

    /// <summary>Runs <see cref="CertificateChecker"/> on the sum of all ranks' problems. Each rank evaluates its own functions, and gets the same report.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="problem">This rank's terms, as they are now.</param>
    /// <param name="certificate">The certificate. Only that of rank 0 is read.</param>
    /// <param name="options">What else you know, for the lower bound. Only those of rank 0 are read.</param>
    /// <exception cref="RankFailedException">Some rank threw, or made another call.</exception>
    public CertificateReport Check<T>(Problem<T> problem, Certificate? certificate, CheckOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(problem);
        using BinaryReader report = Roster<T>.Run(
            new(Channel, meeting, problem),
            nameof(Check), () => { }, SolveOptions.Default, roster => ReportMessage.Of(CertificateChecker.Check(new Problem<T>(problem.Dimension, roster), certificate!, options)), default);
        return ReportMessage.Read(report);
    }

    /// <summary>Ends MPI, once all ranks have come this far. One that makes another call instead gets a <see cref="RankFailedException"/>.</summary>
    public void Dispose() => meeting.Leave();
}
