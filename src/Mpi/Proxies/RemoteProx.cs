namespace Spingarn.Mpi;

/// <summary>A φ of another rank, as a function on rank 0. Each evaluation is an exchange.</summary>
internal sealed class RemoteProx<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Exchange<T> exchange;
    private readonly Request address;
    private readonly bool hasInnerSizes;

    private RemoteProx(Exchange<T> exchange, Request address, BinaryReader reader)
    {
        (this.exchange, this.address) = (exchange, address);
        Traits = (FunctionTraits)reader.ReadInt32();
        Shape = (ProxShape)reader.ReadInt32();
        IsConstraint = reader.ReadBoolean();
        hasInnerSizes = reader.ReadBoolean();
    }

    private enum Form : byte
    {
        Other,
        L1Norm,
        Bounds,
    }

    public FunctionTraits Traits { get; }

    public ProxShape Shape { get; }

    public bool IsConstraint { get; }

    /// <summary>
    /// Describes a φ to rank 0. L1 norms and bounds are copied there, because the copies of all ranks then merge into one
    /// prox, which needs no exchange and keeps exact zeros inside exact bounds.
    /// </summary>
    public static void Describe(BinaryWriter writer, IProxFunction<T> phi, int n)
    {
        T[] first = new T[n], second = new T[n];
        if (phi is IInlineProx<L1Norm<T>.Kernel> { Kernel: var norm } and L1Norm<T>)
        {
            for (int j = 0; j < n; j++)
            {
                norm.Value(Lanes1<T>.Broadcast(T.One), j).Store(ref first[j], 0);
            }

            writer.Write((byte)Form.L1Norm);
            writer.WriteVector<T>(first);
        }
        else if (phi is Bounds<T> bounds)
        {
            Array.Fill(first, T.NegativeInfinity);
            Array.Fill(second, T.PositiveInfinity);
            bounds.Intersect(first, second);
            writer.Write((byte)Form.Bounds);
            writer.WriteVector<T>(first);
            writer.WriteVector<T>(second);
        }
        else
        {
            writer.Write((byte)Form.Other);
            writer.Write((int)(phi.Traits & ~FunctionTraits.KnownConjugate));
            writer.Write((int)phi.Shape);
            writer.Write(phi.IsConstraint);
            writer.Write(phi.InnerSizes(first, second));
        }
    }

    public static IProxFunction<T> Read(BinaryReader reader, Exchange<T> exchange, int rank, int position, int n) => (Form)reader.ReadByte() switch
    {
        Form.L1Norm => new L1Norm<T>(reader.ReadVector<T>(n)),
        Form.Bounds => new Box<T>(reader.ReadVector<T>(n), reader.ReadVector<T>(n)),
        _ => new RemoteProx<T>(exchange, new(default, rank, position), reader),
    };

    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => exchange.Ask(address with { Operation = Operation.ProxValue }, x).Value;

    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default) =>
        Scalar.Narrow(exchange.Ask(address with { Operation = Operation.Prox, Step = step.Widen() }, v).First, result);

    public void DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch = default) =>
        Scalar.Narrow(exchange.Ask(address with { Operation = Operation.DiagonalProx }, v, steps).First, result);

    public double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) =>
        exchange.Ask(address with { Operation = Operation.ProxSlope }, direction) is { Objections: 0 } reply ? reply.Value : null;

    public void Confine(double level, Span<double> lower, Span<double> upper)
    {
        Reply reply = exchange.Ask(address with { Operation = Operation.Confine, Level = level });
        for (int j = 0; j < lower.Length; j++)
        {
            Sublevel.Narrow(lower, upper, j, reply.First[j], reply.Second[j]);
        }
    }

    public bool InnerSizes(Span<T> lengths, Span<T> forces)
    {
        if (hasInnerSizes)
        {
            Reply reply = exchange.Ask(address with { Operation = Operation.InnerSizes });
            Scalar.Narrow(reply.First, lengths);
            Scalar.Narrow(reply.Second, forces);
        }

        return hasInnerSizes;
    }
}
