namespace Spingarn;

/// <summary>One f or φ, and where it came from.</summary>
/// <param name="Function">The function.</param>
/// <param name="Name">The name of the member that holds it.</param>
/// <param name="Member">The position of that member among those of its kind.</param>
/// <param name="Element">Its index in that member, if the member is an array.</param>
/// <param name="Lipschitz">A declared constant, which replaces the function's own.</param>
/// <param name="Map">The G of a φ that applies to G·x. An f of a map is a function of x like any other.</param>
internal readonly record struct Part<TFunction>(TFunction Function, string Name, int Member, int? Element, double? Lipschitz = null, LinearOperator? Map = null)
{
    /// <summary>The coordinates that an f reads, if they are only a slice of x.</summary>
    public int[]? Coordinates { get; init; }

    /// <summary>The function of <see cref="Coordinates"/> alone, or of x if there are none.</summary>
    public TFunction Local
    {
        get => field ?? Function;
        init;
    }

    /// <summary>Whether its own map has no rows, so that <see cref="Function"/> and <see cref="Map"/> are those of <see cref="EmptyTerms{T}"/>.</summary>
    public bool HasNoRows { get; init; }

    /// <summary>What messages call it.</summary>
    public string Label => Element is null ? Name : FormattableString.Invariant($"{Name}[{Element}]");
}
