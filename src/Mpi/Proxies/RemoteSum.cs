namespace Spingarn.Mpi;

/// <summary>The sum of the f of all ranks, as one function on rank 0. Each evaluation is a broadcast and a reduction.</summary>
internal class RemoteSum<T> : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const FunctionTraits OfSums = FunctionTraits.NonNegative | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature;

    private readonly Exchange<T> exchange;
    private readonly Summary summary;

    private RemoteSum(Exchange<T> exchange, Summary summary) => (this.exchange, this.summary) = (exchange, summary);

    public FunctionTraits Traits => summary.Traits;

    /// <summary>Whether no rank has an f.</summary>
    public bool IsEmpty => summary.IsEmpty;

    /// <summary>The largest constant of any one term, which sets the step of the plain method.</summary>
    public double LargestLipschitz => summary.Lipschitz;

    /// <summary>Writes what does not depend on x about one rank's f.</summary>
    public static void Describe(BinaryWriter writer, Evaluator<T> evaluator, bool needsLipschitz)
    {
        int n = evaluator.Dimension;
        T[] curvature = new T[n], forces = new T[n], ownForces = new T[n], spare = new T[n];
        (FunctionTraits traits, double share, var probe) = (OfSums, 0, new CurvatureProbe<T>(evaluator));
        foreach (Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            traits &= part.Function.Traits;
            if (part.Function.GradientSizes(ownForces, spare) is double own and > 0)
            {
                share += own;
                Vectors<T>.AddScaled(forces, T.One, ownForces, forces);
            }
        }

        writer.Write(evaluator.Terms.SmoothParts.IsEmpty);
        writer.Write((int)traits);
        writer.Write(probe.AddKnown(curvature) || probe.AddGuessed(curvature));
        writer.Write(needsLipschitz ? SpingarnMethod<T, Lanes1<T>>.LargestLipschitz(evaluator.Terms) : 0);
        writer.Write(share);
        writer.WriteVector<T>(curvature);
        writer.WriteVector<T>(forces);
    }

    public static RemoteSum<T> Read(Exchange<T> exchange, BinaryReader[] ranks, int n)
    {
        var summary = new Summary(n);
        foreach (BinaryReader reader in ranks)
        {
            summary.IsEmpty &= reader.ReadBoolean();
            summary.Traits &= (FunctionTraits)reader.ReadInt32();
            summary.HasDiagonal &= reader.ReadBoolean();
            summary.Lipschitz = Math.Max(summary.Lipschitz, reader.ReadDouble());
            summary.Share += reader.ReadDouble();
            Vectors<T>.AddScaled(summary.Curvature, T.One, reader.ReadVector<T>(n), summary.Curvature);
            Vectors<T>.AddScaled(summary.Forces, T.One, reader.ReadVector<T>(n), summary.Forces);
        }

        return summary.HasDiagonal && !summary.Traits.HasFlag(FunctionTraits.KnownCurvature) ? new Guessing(exchange, summary) : new RemoteSum<T>(exchange, summary);
    }

    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => exchange.Ask(new(Operation.Value), x).Value;

    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => Evaluate(Operation.Gradient, x, gradient);

    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => Evaluate(Operation.ValueAndGradient, x, gradient);

    public double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) =>
        exchange.Ask(new(Operation.Slope), direction) is { Objections: 0 } reply ? reply.Value : null;

    public void AddCurvature(Span<T> diagonal) => Vectors<T>.AddScaled(diagonal, T.One, summary.Curvature, diagonal);

    public double GradientSizes(Span<T> forces, Span<T> spare)
    {
        if (summary.Share > 0)
        {
            summary.Forces.CopyTo(forces);
        }

        return summary.Share;
    }

    private double Evaluate(Operation operation, ReadOnlySpan<T> x, Span<T> gradient)
    {
        Reply reply = exchange.Ask(new(operation), x);
        Scalar.Narrow(reply.First, gradient);
        return reply.Value;
    }

    private sealed class Summary(int dimension)
    {
        public FunctionTraits Traits { get; set; } = OfSums;

        public bool IsEmpty { get; set; } = true;

        public bool HasDiagonal { get; set; } = true;

        public double Lipschitz { get; set; }

        public double Share { get; set; }

        public T[] Curvature { get; } = new T[dimension];

        public T[] Forces { get; } = new T[dimension];
    }

    private sealed class Guessing(Exchange<T> exchange, Summary summary) : RemoteSum<T>(exchange, summary), ITypicalCurvature<T>
    {
        public void AddTypicalCurvature(Span<T> diagonal) => AddCurvature(diagonal);
    }
}
