namespace Spingarn.Mpi;

/// <summary>
/// Thrown on every rank when one of them threw, or made another call than rank 0. On a rank that threw,
/// <see cref="Exception.InnerException"/> is its own exception.
/// </summary>
public sealed class RankFailedException : Exception
{
    internal RankFailedException(int rank, string message, Exception? inner)
        : base(message, inner) => Rank = rank;

    /// <summary>The first rank at fault.</summary>
    public int Rank { get; }
}
