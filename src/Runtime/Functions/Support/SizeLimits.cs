using static System.FormattableString;

namespace Spingarn;

/// <summary>Refuses sizes that could only end in an overflow or in running out of memory, before anything is allocated.</summary>
internal static class SizeLimits
{
    /// <summary>The longest vector. A solver keeps up to eight in one array, which holds 2³¹ entries.</summary>
    public const int MostLength = 250_000_000;

    /// <summary>The largest order of a matrix that is made dense in order to factor it. It then takes 800 MB.</summary>
    public const int MostDenseOrder = 10_000;

    /// <summary>The entries of such a matrix, which bound those of any other shape.</summary>
    public const long MostDenseEntries = (long)MostDenseOrder * MostDenseOrder;

    /// <summary>The fewest vectors of the length of x that a solver of a problem keeps.</summary>
    public const int SolverVectors = 24;

    // The fewest that anything keeps which iterates on vectors of some length.
    private const int LeastVectors = 8;

    // Asking for the size of the memory allocates, so smaller needs are taken to fit.
    private const long AlwaysFittingBytes = 1 << 26;

    /// <summary>Returns a length that is not negative, is within <see cref="MostLength"/>, and leaves room for so many vectors.</summary>
    public static int Length<T>(long length, string owner, int vectors = LeastVectors, [CallerArgumentExpression(nameof(length))] string name = "")
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length, name);
        const string Alternative = "Split the problem into parts that are solved apart";
        if (length > MostLength)
        {
            throw new ArgumentOutOfRangeException(name, Invariant($"{owner}: {name} gives vectors of {length:N0} entries; the limit is {MostLength:N0}. {Alternative}."));
        }

        long needed = length * vectors * Unsafe.SizeOf<T>();
        long available = needed > AlwaysFittingBytes ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes : long.MaxValue;
        if (needed > available)
        {
            string need = Invariant($"{name} gives vectors of {length:N0} entries, for which a solver needs at least {needed / 1e9:F1} GB");
            throw new ArgumentOutOfRangeException(name, Invariant($"{owner}: {need}; the limit of this process is {available / 1e9:F1} GB. {Alternative}, or give it more memory."));
        }

        return (int)length;
    }

    /// <summary>Refuses to make a dense matrix of this shape if it has more than <see cref="MostDenseEntries"/>.</summary>
    public static void RequireDense(int rows, int columns, string owner, string name, string alternative)
    {
        if ((long)rows * columns > MostDenseEntries)
        {
            string limit = Invariant($"the limit for that is {MostDenseEntries:N0} entries, or order {MostDenseOrder:N0}");
            throw new ArgumentException(Invariant($"{owner}: {name} is {rows:N0} × {columns:N0} and would be stored densely; {limit}. {alternative}"), name);
        }
    }
}
