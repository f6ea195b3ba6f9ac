namespace Spingarn.Mpi;

/// <summary>
/// The whole problem as rank 0 sees it: one f, the sum of all, and the φ of each rank in turn. The f pairs with the first φ.
/// </summary>
internal sealed class Roster<T> : ITermSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<(IProxFunction<T> Function, string Name)> proxes = [];
    private readonly List<int> places = [];
    private readonly int primary = Pairing.None;

    private Roster(Exchange<T> exchange, TermList<T> own, BinaryReader[] ranks)
    {
        Sum = RemoteSum<T>.Read(exchange, ranks, own.Dimension);
        bool hasConstraint = false;
        for (int rank = 0; rank < ranks.Length; rank++)
        {
            BinaryReader reader = ranks[rank];
            (int first, int terms, int count, int ownPrimary, bool isConstrained) = (proxes.Count, reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadBoolean());
            places.AddRange(reader.ReadVector<int>(terms).Select(position => position == Pairing.None ? position : first + position));
            for (int k = 0; k < count; k++)
            {
                (string label, IProxFunction<T> proxy) = (reader.ReadString(), RemoteProx<T>.Read(reader, exchange, rank, k, own.Dimension));
                proxes.Add((rank == 0 ? own.ProxParts[k].Function : proxy, Invariant($"{label} of rank {rank}")));
            }

            // As in one process, a constraint comes before a penalty.
            if (count > 0 && (primary == Pairing.None || (isConstrained && !hasConstraint)))
            {
                (primary, hasConstraint) = (first + ownPrimary, isConstrained);
            }
        }

        for (int i = 0, next = proxes.Count; i < places.Count; i++)
        {
            places[i] = places[i] == Pairing.None ? next++ : places[i];
        }
    }

    public RemoteSum<T> Sum { get; }

    /// <summary>How many terms this view has, and so a certificate.</summary>
    public int Count => Math.Max(proxes.Count, 1);

    /// <summary>The index here of each of the ranks' own terms, in their order. Those without a φ come after all others.</summary>
    public IReadOnlyList<int> Places => places;

    /// <summary>Runs <paramref name="lead"/> on rank 0 with the terms of all ranks, and returns its message on all.</summary>
    public static BinaryReader Run(Exchange<T> exchange, string call, Action validate, SolveOptions options, Func<Roster<T>, byte[]> lead, CancellationToken cancellationToken)
    {
        byte[] DescribeRank(Evaluator<T> evaluator) => Message.Of(writer =>
        {
            RemoteSum<T>.Describe(writer, evaluator, needsLipschitz: options.Method == Method.Plain);
            Describe(writer, evaluator.Terms);
        });

        return exchange.Run(call, validate, options, DescribeRank, (own, ranks) => lead(new(exchange, own, ranks)), cancellationToken);
    }

    public void Bind(TermList<T> terms) => Bind(terms, lipschitz: null);

    public void Bind(TermList<T> terms, double? lipschitz)
    {
        // The stop test treats constraints alone differently from constraints beside a function that is zero.
        if (!Sum.IsEmpty)
        {
            terms.AddSmooth(Sum, "the smooth functions of all ranks", lipschitz: lipschitz);
        }

        for (int k = 0; k < proxes.Count; k++)
        {
            terms.AddProx(proxes[k].Function, proxes[k].Name, primary: k == primary);
        }
    }

    /// <summary>Writes one rank's φ, and which of its terms has which.</summary>
    private static void Describe(BinaryWriter writer, TermList<T> terms)
    {
        writer.Write(terms.Count);
        writer.Write(terms.ProxParts.Length);
        writer.Write(terms.PrimaryProx);
        writer.Write(terms.ConstraintCount > 0);
        writer.WriteVector<int>([.. Enumerable.Range(0, terms.Count).Select(terms.ProxPosition)]);
        foreach (Part<IProxFunction<T>> part in terms.ProxParts)
        {
            writer.Write(part.Label);
            RemoteProx<T>.Describe(writer, part.Function, terms.Dimension);
        }
    }
}
