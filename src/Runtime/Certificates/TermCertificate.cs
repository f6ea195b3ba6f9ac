using System.Collections.Immutable;

namespace Spingarn;

/// <summary>One term's share of a certificate: u_i ∈ (∂_ε f_i + ∂φ_i)(x̃_i). Equality compares the numbers' bits.</summary>
public sealed record TermCertificate
{
    /// <summary>The paper's x̃_i. For a φ of a map G it has one entry for each row of G.</summary>
    public ImmutableArray<double> Point { get; init; } = [];

    /// <summary>The paper's u′_i: ∇f_i at the base point, plus <see cref="ProxSubgradient"/>. For a φ of a map G it is ∇f_i(x) + G′s_i. It has an entry for each coordinate of x, or for each of <see cref="Coordinates"/>.</summary>
    public ImmutableArray<double> Subgradient { get; init; } = [];

    /// <summary>
    /// For a term that touches only a slice of a long x, the coordinates of <see cref="Subgradient"/> in ascending order; it is
    /// zero at all others. If such a term has no φ, its point is the base point and its other vectors are empty. For other terms this is empty.
    /// </summary>
    public ImmutableArray<int> Coordinates { get; init; } = [];

    /// <summary>s_i ∈ ∂φ_i(x̃_i). For a constraint it is the Lagrange multiplier. For a φ of a map G it has one entry for each row of G.</summary>
    public ImmutableArray<double> ProxSubgradient { get; init; } = [];

    /// <summary>The step of each entry of <see cref="Point"/>, in a problem that has a proximal term of a linear map; otherwise empty.</summary>
    public ImmutableArray<double> Steps { get; init; } = [];

    /// <summary>The paper's ε′_i: how far f_i at x̃_i lies above its tangent at the base point.</summary>
    public double Epsilon { get; init; }

    /// <inheritdoc/>
    public bool Equals(TermCertificate? other) => other is not null
        && Coordinates.AsSpan().SequenceEqual(other.Coordinates.AsSpan()) && Bits.Equal(Point, other.Point) && Bits.Equal(Subgradient, other.Subgradient)
        && Bits.Equal(ProxSubgradient, other.ProxSubgradient) && Bits.Equal(Steps, other.Steps) && Bits.Equal([Epsilon], [other.Epsilon]);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Point.AsSpan().Length, Epsilon);

    /// <summary>Whether the coordinates ascend, and lie inside an x of this length.</summary>
    internal bool FitsIn(int dimension)
    {
        int last = -1;
        foreach (int coordinate in Coordinates.AsSpan())
        {
            last = coordinate > last ? coordinate : int.MaxValue;
        }

        return last < dimension;
    }
}
