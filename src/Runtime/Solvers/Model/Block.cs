namespace Spingarn;

/// <summary>One φ, and its rows in the stack of all maps.</summary>
/// <param name="Offset">Its first row.</param>
/// <param name="Length">The number of its rows.</param>
/// <param name="Map">Its map, or null for x itself.</param>
internal record struct Block<T>(int Offset, int Length, LinearOperator? Map)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public IProxFunction<T> Function { get; set; } = null!;

    public bool IsBox { get; set; }

    public bool IsConstraint { get; set; }

    /// <summary>Whether its prox takes a step for each row.</summary>
    public bool IsDiagonal { get; set; }

    /// <summary>Whether each row is known to be a function of its own.</summary>
    public bool IsSeparable { get; set; }

    /// <summary>The row after its last.</summary>
    public readonly int End => Offset + Length;

    public readonly Span<double> Of(double[] rows) => rows.AsSpan(Offset, Length);
}
