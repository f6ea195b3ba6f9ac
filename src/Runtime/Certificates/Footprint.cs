using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>A term on the coordinates that it touches, so that writing or checking its certificate takes time in those alone.</summary>
internal readonly struct Footprint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[]? ofSmooth;
    private readonly LinearOperator? map;

    private Footprint(TermList<T> terms, int term, int[]? coordinates)
    {
        Part<ISmoothFunction<T>>? part = terms.SmoothPartOf(term);
        (Coordinates, Length, map) = (coordinates, coordinates?.Length ?? terms.Dimension, terms.MapOf(term));
        (Smooth, ofSmooth) = coordinates is null ? (part?.Function, null) : (part?.Local, part?.Coordinates);
        map = coordinates is not null && map is SparseMatrix entries ? Slices.Restrict(entries, coordinates) : map;
    }

    /// <summary>The coordinates, or null for all.</summary>
    public int[]? Coordinates { get; }

    /// <summary>How many there are.</summary>
    public int Length { get; }

    /// <summary>The term's f, as a function of <see cref="SmoothArgument"/>.</summary>
    public ISmoothFunction<T>? Smooth { get; }

    /// <summary>A term on all of x.</summary>
    public static Footprint<T> Whole(TermList<T> terms, int term) => new(terms, term, null);

    /// <summary>A term on the coordinates of its f and its φ, if both touch only slices.</summary>
    public static Footprint<T> Of(TermList<T> terms, int term)
    {
        int[]? ofSmooth = terms.SmoothPartOf(term) is { } part ? part.Coordinates : [];
        int[]? ofProx = terms.ProxOf(term) is null ? [] : ofSmooth is not null && terms.MapOf(term) is SparseMatrix map ? Slices.Of(map) : null;
        return new(terms, term, ofSmooth is null || ofProx is null ? null : SparseBuilder.Distinct([.. ofSmooth, .. ofProx], terms.Dimension));
    }

    /// <summary>The entries of x that <see cref="Smooth"/> reads.</summary>
    public ReadOnlySpan<T> SmoothArgument(ReadOnlySpan<T> x) => Slices.Gather(ofSmooth, x, ofSmooth is null ? [] : new T[ofSmooth.Length]);

    /// <summary>Turns a vector with an entry for each of those into one for each of the term's coordinates.</summary>
    public T[] Spread(T[] values)
    {
        if (values.Length == Length)
        {
            return values;
        }

        var spread = new T[Length];
        for (int k = 0; k < values.Length; k++)
        {
            spread[Array.BinarySearch(Coordinates!, ofSmooth![k])] = values[k];
        }

        return spread;
    }

    /// <summary>G′·s on the term's coordinates.</summary>
    public double[] PullBack(ReadOnlySpan<double> s, Entrywise form = Entrywise.Same)
    {
        var result = new double[Length];
        MappedResiduals.AddPulledBack(map, s, result, form);
        return result;
    }

    /// <summary>The term's certificate with its coordinates and u = ∇f(x) + G′s.</summary>
    public TermCertificate WithSubgradient(TermCertificate term, ReadOnlySpan<T> x, Span<T> scratch)
    {
        ReadOnlySpan<T> argument = Smooth is null ? [] : SmoothArgument(x);
        var gradient = new T[argument.Length];
        Smooth?.Gradient(argument, gradient, scratch);
        (gradient, double[] u) = (Spread(gradient), PullBack(term.ProxSubgradient.AsSpan()));
        for (int j = 0; j < u.Length; j++)
        {
            u[j] += gradient[j].Widen();
        }

        return term with { Coordinates = ImmutableCollectionsMarshal.AsImmutableArray(Coordinates ?? []), Subgradient = ImmutableCollectionsMarshal.AsImmutableArray(u) };
    }
}
