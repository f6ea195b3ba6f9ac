namespace Spingarn.Mpi;

/// <summary>
/// Solves the sum of all ranks' problems. Every rank calls each method, and all get the same result or a
/// <see cref="RankFailedException"/>, after which the solver is still usable.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ClusterSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool isLeader;
    private readonly Meeting meeting;
    private readonly Exchange<T> exchange;
    private readonly RemoteKernel<T> kernel;
    private Solver<T>? solver;
    private SavedState? loaded;
    private double[]? answer;

    internal ClusterSolver(Channel channel, Meeting meeting, Problem<T> problem)
    {
        (isLeader, this.meeting, Dimension) = (channel.Rank == 0, meeting, problem.Dimension);
        exchange = new(channel, meeting, problem);
        kernel = new(exchange, Dimension);
    }

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>Minimizes the sum of all ranks' terms as they are now.</summary>
    /// <param name="x">Rank 0's start going in, and on every rank the solution coming out. If anything throws, it is left as it was.</param>
    /// <param name="options">
    /// How to solve. The ranks must agree on <see cref="SolveOptions.Method"/>. Each has its own <see cref="SolveOptions.Threads"/>, and
    /// the <see cref="SolveOptions.TimeLimit"/> of any stops all. The rest is read on rank 0.
    /// </param>
    /// <param name="cancellationToken">Ends the solve on every rank with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="RankFailedException">Some rank threw, has a bad argument or term, or differs from rank 0 in dimension, scalar type or method.</exception>
    public SolveResult Solve(Span<T> x, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= SolveOptions.Default;
        T[] point = [.. x];
        using BinaryReader outcome = Roster<T>.Run(exchange, $"{nameof(Solve)} with Method.{options.Method}", Validate, options, roster => Lead(roster, point, options), cancellationToken);
        outcome.ReadVector<T>(Dimension).CopyTo(x);
        return outcome.ReadVector<SolveResult>(1)[0];

        void Validate()
        {
            answer = null;
            Require.Length(point.Length, Dimension, nameof(Solve), nameof(x));
            if (options.Ergodic)
            {
                throw new ArgumentException("A cluster keeps no ergodic means.", nameof(options));
            }
        }
    }

    /// <summary>
    /// The evidence for the last solve, for <see cref="Cluster.Check"/>. Its terms are the φ of all ranks in their order,
    /// and the first has the sum of all f. It evaluates the terms, so call it before you change them.
    /// </summary>
    /// <exception cref="RankFailedException">Some rank threw, or the last solve left no answer.</exception>
    public Certificate GetCertificate()
    {
        using BinaryReader saved = Roster<T>.Run(
            exchange, nameof(GetCertificate), () => RequireAnswer("certificate"), SolveOptions.Default, _ => Message.Of(writer => kernel.Trim(solver!.GetCertificate()).Save(writer.BaseStream)), default);
        return Certificate.Load(saved.BaseStream);
    }

    /// <summary>Has rank 0 write the state of the last solve. An existing file is replaced only once the new one is complete.</summary>
    /// <param name="path">The file, on the machine of rank 0.</param>
    /// <exception cref="RankFailedException">The file cannot be written, or the last solve left no answer.</exception>
    public void Save(string path) => meeting.Hold(nameof(Save), () => RequireAnswer("state to save"), () =>
    {
        if (isLeader)
        {
            kernel.Capture(answer!).Save(path);
        }

        return [];
    }).Dispose();

    /// <summary>
    /// Has rank 0 read a saved state, if the file exists. The next solve goes on from it when it has
    /// <see cref="SolveOptions.WarmStart"/> and is given this x. The job that saved it may have had another number of ranks.
    /// </summary>
    /// <param name="path">The file, on the machine of rank 0.</param>
    /// <param name="x">Gets the saved solution, on every rank.</param>
    /// <returns>False if there is no such file. Nothing has changed then.</returns>
    /// <exception cref="RankFailedException">The file cannot be read, is damaged, or has another dimension or a newer version.</exception>
    public bool TryLoad(string path, Span<T> x)
    {
        int length = x.Length;
        using BinaryReader found = meeting.Hold(
            Invariant($"{nameof(TryLoad)} with dimension {Dimension}"), () => Require.Length(length, Dimension, nameof(TryLoad), nameof(x)), () => isLeader ? Read(path) : []);
        bool exists = found.BaseStream.Length > 0;
        if (exists)
        {
            Scalar.Narrow(found.ReadVector<double>(Dimension), x);
        }

        return exists;
    }

    private byte[] Read(string path)
    {
        try
        {
            loaded = SavedState.Load<T>(path, Dimension);
        }
        catch (FileNotFoundException)
        {
            return [];
        }

        // What the solver remembers belongs to another point.
        (solver, answer) = (null, null);
        return Message.Of(writer => writer.WriteVector<double>(loaded.Solution));
    }

    private void RequireAnswer(string wanted)
    {
        if (isLeader && answer is null)
        {
            throw new InvalidOperationException($"There is no {wanted}: no solve has run, or the last one threw or reached no finite point.");
        }
    }

    // The solver learns of every rank's limits, its own included, through the replies, as a cancellation.
    private byte[] Lead(Roster<T> roster, T[] x, SolveOptions options)
    {
        using var stop = new CancellationTokenSource();
        SolveStatus? interruption = null;
        kernel.Prepare(roster, options.Method, options.WarmStart ? loaded : null, x);
        exchange.Interrupted = status =>
        {
            interruption ??= status;
            stop.Cancel();
        };
        if (roster.Sum.IsEmpty && options.Method == Method.Accelerated)
        {
            // Without gradients, an iteration may ask the others nothing, and so never hear of their limits.
            options = options with { Progress = options.Progress + (_ => exchange.Ask(new(Operation.Value))) };
        }

        SolveResult result;
        try
        {
            result = (solver ??= kernel.CreateSolver()).Solve(x, options with { TimeLimit = null, Threads = 1 }, stop.Token);
        }
        finally
        {
            exchange.Interrupted = null;
        }

        (loaded, answer) = (null, double.IsNaN(result.Stationarity) ? null : Copies.Widen<T>(x));
        return Message.Of(writer =>
        {
            writer.WriteVector<T>(x);
            writer.WriteVector<SolveResult>([result.Status == SolveStatus.Cancelled ? result with { Status = interruption!.Value } : result]);
        });
    }
}
