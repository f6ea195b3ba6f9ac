using System.Collections.Immutable;
using static System.FormattableString;
using static Spingarn.CertificateFormat;

namespace Spingarn;

/// <summary>The version and the sizes that a file declares, and the one rule, for saving and loading, of what it can hold.</summary>
internal sealed class CertificateShape
{
    private readonly Func<string, Exception> refuse;
    private readonly List<int> lengths = [];
    private readonly List<int> coordinateCounts = [];
    private long numbers;

    /// <summary>Throws what <paramref name="refuse"/> makes of a fault, here and in every method.</summary>
    public CertificateShape(int version, long dimension, long termCount, Func<string, Exception> refuse)
    {
        (Version, this.refuse) = (version, refuse);
        if (dimension < 1 || termCount > MostTerms)
        {
            throw refuse(dimension < 1 ? Invariant($"its dimension is {dimension}; it must be at least 1.") : Invariant($"it has {termCount} terms, and the limit is {MostTerms}."));
        }

        // Where terms have lengths of their own, only their subgradients are known so far; where they have coordinates, nothing is.
        long vectors = ((HasCoordinates(version) ? 0 : HasTermLengths(version) ? 1 : 3) * termCount) + 4;
        if (dimension > MostNumbers / vectors)
        {
            throw refuse(Invariant($"dimension {dimension} with {termCount} terms is beyond the limit of {MostNumbers} numbers."));
        }

        (Dimension, TermCount, numbers) = ((int)dimension, (int)termCount, dimension * vectors);
    }

    public int Version { get; }

    public int Dimension { get; }

    public int TermCount { get; }

    /// <summary>How many entries a vector outside the terms has unless it is empty, and what messages call that size.</summary>
    public (int Count, string Name) RootSize => (Dimension, "the dimension");

    /// <summary>The length of each term so far, in a version that has them.</summary>
    public IReadOnlyList<int> Lengths => lengths;

    /// <summary>The shape in which a certificate is saved: that of the oldest version which holds it, so that older releases read what they can.</summary>
    public static CertificateShape Of(Certificate certificate, Func<string, Exception> refuse)
    {
        int dimension = certificate.BasePoint.AsSpan().Length;
        ImmutableArray<TermCertificate> terms = certificate.Terms.IsDefault ? [] : certificate.Terms;
        bool fitsFirst = terms.All(term => term is null || (term.Steps.IsDefaultOrEmpty && (LengthOf(term) == 0 || LengthOf(term) == dimension)));
        int version = terms.Any(term => term?.Coordinates.IsDefaultOrEmpty == false) ? 3 : fitsFirst ? 1 : 2;
        var shape = new CertificateShape(version, dimension, terms.Length, refuse);
        for (int i = 0; i < terms.Length && HasTermLengths(version); i++)
        {
            shape.DeclareLength(terms[i] is null ? 0 : LengthOf(terms[i]));
            if (HasCoordinates(version))
            {
                shape.DeclareCoordinates(terms[i]?.Coordinates.AsSpan().Length ?? 0);
            }
        }

        shape.Require(certificate);
        return shape;
    }

    /// <summary>Counts the three vectors that have the next term's own length against the limit.</summary>
    public void DeclareLength(long length)
    {
        if (length > (MostNumbers - numbers) / 3)
        {
            throw refuse(Invariant($"{TermPrefix(lengths.Count)}{Field.Length}, {length}, takes it beyond the limit of {MostNumbers} numbers."));
        }

        numbers += 3 * length;
        lengths.Add((int)length);
    }

    /// <summary>Counts the next term's subgradient, and its coordinates if it lists any, against the limit.</summary>
    public void DeclareCoordinates(int count)
    {
        numbers += count == 0 ? Dimension : 2L * count;
        if (numbers > MostNumbers)
        {
            throw refuse(Invariant($"{TermPrefix(coordinateCounts.Count)}{Field.Subgradient} takes it beyond the limit of {MostNumbers} numbers."));
        }

        coordinateCounts.Add(count);
    }

    /// <summary>Like <see cref="RootSize"/>, for a vector of a term.</summary>
    public (int Count, string Name) SizeOf(int term, string vector) =>
        vector is not (Field.Subgradient or Field.Coordinates) ? (HasTermLengths(Version) ? (lengths[term], "the term's length") : RootSize)
        : HasCoordinates(Version) && coordinateCounts[term] > 0 ? (coordinateCounts[term], "the number of its coordinates")
        : RootSize;

    /// <summary>Refuses a certificate that does not have these sizes. Which parts its kind needs is the checker's concern.</summary>
    public void Require(Certificate certificate)
    {
        ReadOnlySpan<TermCertificate> terms = certificate.Terms.AsSpan();
        if (!Enum.IsDefined(certificate.Kind) || terms.Length != TermCount)
        {
            throw refuse(Enum.IsDefined(certificate.Kind) ? Invariant($"it has {terms.Length} terms, and declares {TermCount}.") : "it is of no known kind.");
        }

        foreach ((string name, ImmutableArray<double> values) in Vectors(certificate))
        {
            if (RefuteLength(name, values, RootSize) is string fault)
            {
                throw refuse(fault);
            }
        }

        for (int i = 0; i < terms.Length; i++)
        {
            foreach ((string name, ImmutableArray<double> values) in Vectors(terms[i] ?? throw refuse(Invariant($"term {i} is null.")), Version))
            {
                if (RefuteLength(name, values, SizeOf(i, name)) is string fault)
                {
                    throw refuse(TermPrefix(i) + fault);
                }
            }

            if (!terms[i].FitsIn(Dimension))
            {
                throw refuse(Invariant($"{TermPrefix(i)}{Field.Coordinates} are not whole numbers that ascend inside the dimension, {Dimension}."));
            }
        }
    }

    private static int LengthOf(TermCertificate term) =>
        (!term.Point.IsDefaultOrEmpty ? term.Point : !term.ProxSubgradient.IsDefaultOrEmpty ? term.ProxSubgradient : term.Steps).AsSpan().Length;

    private static string? RefuteLength(string name, ImmutableArray<double> values, (int Count, string Name) size)
    {
        int length = values.AsSpan().Length;
        return length == size.Count || (length == 0 && name != Field.BasePoint) ? null : Invariant($"{name} has {length} entries, and {size.Name} is {size.Count}.");
    }
}
