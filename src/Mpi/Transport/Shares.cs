namespace Spingarn.Mpi;

/// <summary>How an array on rank 0 divides among the ranks.</summary>
internal sealed class Shares
{
    public Shares(IEnumerable<int> counts)
    {
        Counts = [.. counts];
        Starts = new int[Counts.Length];
        for (int rank = 0; rank < Counts.Length; rank++)
        {
            (Starts[rank], Total) = (Total, checked(Total + Counts[rank]));
        }
    }

    public int[] Counts { get; }

    public int[] Starts { get; }

    public int Total { get; }

    public Shares Times(int length) => new(Counts.Select(count => checked(count * length)));
}
