namespace Spingarn;

/// <summary>Where an instance got its result, which decides how it gets a certificate.</summary>
internal enum Route : byte
{
    /// <summary>It threw or was interrupted, and has none.</summary>
    None,
    Lane,
    Single,
}

/// <summary>What the threads of one batch solve share. Each writes only the entries of its own instances.</summary>
internal sealed class BatchJob<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<(int Instance, Exception Error)> errors = [];
    private SolveOptions? given;
    private T[] kept = [];

    public Memory<T> Points { get; private set; }

    public Memory<SolveResult> Results { get; private set; }

    public Route[] Routes { get; private set; } = [];

    /// <summary>Why each instance of the single solver was one.</summary>
    public LaneRefusal[] Refusals { get; private set; } = [];

    public int Count { get; private set; }

    public Limits Limits { get; } = new();

    /// <summary>The options of one instance: nothing is kept from the one before, and the threads and the clock are the batch's.</summary>
    public SolveOptions Options { get; private set; } = SolveOptions.Default;

    /// <summary>Whether the options ask for the default method and the relative test, which are what lanes have.</summary>
    public bool AllowsLanes =>
        Options is { Method: Method.Accelerated, Tolerance: not 0, StationarityTolerance: null, ConsensusTolerance: null, EpsilonTolerance: null };

    /// <summary>What a certificate is made from: the answer of a lane, or the start of a single solve.</summary>
    public Span<T> Kept(int instance) => kept.AsSpan(instance * dimension, dimension);

    public void Start(Memory<T> x, Memory<SolveResult> results, SolveOptions options, CancellationToken cancellationToken)
    {
        if (Routes.Length < results.Length)
        {
            Routes = new Route[results.Length];
            Refusals = new LaneRefusal[results.Length];
            kept = new T[x.Length];
        }

        if (options != given)
        {
            given = options;
            Options = options with { WarmStart = false, Threads = 1, TimeLimit = null };
        }

        Points = x;
        Results = results;
        Count = results.Length;
        Routes.AsSpan(0, Count).Clear();
        errors.Clear();
        Limits.Start(options.MaxIterations, options.TimeLimit, cancellationToken);
    }

    /// <summary>Lets go of the caller's memory, and of the limits, which must not cut a later certificate short.</summary>
    public void End()
    {
        Points = default;
        Results = default;
        Limits.Start(Options.MaxIterations, null, default);
    }

    /// <summary>Ends an instance without a point. Its start stays as it was.</summary>
    public void Abandon(int instance, SolveStatus status) => Results.Span[instance] = SolveResult.WithoutPoint(status, iterations: 0);

    public void Fail(int instance, Exception error)
    {
        Abandon(instance, SolveStatus.NumericalFailure);
        lock (errors)
        {
            errors.Add((instance, error));
        }
    }

    public void ThrowErrors()
    {
        const int Listed = 10;
        if (errors.Count > 0)
        {
            errors.Sort(static (a, b) => a.Instance.CompareTo(b.Instance));
            string instances = string.Join(", ", errors.Take(Listed).Select(error => error.Instance)) + (errors.Count > Listed ? ", …" : "");
            string message = FormattableString.Invariant(
                $"{errors.Count} of {Count} instances threw, and all others have their results. Those that threw: {instances}.");
            throw new AggregateException(message, errors.Select(error => error.Error));
        }
    }
}
