namespace Spingarn;

/// <summary>A subspace V, known through its orthogonal projector. <see cref="Subspace"/> makes them.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Subspace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MapMethod<T> projector;
    private readonly bool isUsers;

    internal Subspace(int dimension, MapMethod<T> projector, bool isUsers = false)
    {
        Scalar.RequireSupported<T>();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        SizeLimits.Length<T>(dimension, nameof(Subspace));
        (Dimension, this.projector, this.isUsers) = (dimension, projector, isUsers);
    }

    /// <summary>The length of the vectors: the dimension of the space around V.</summary>
    public int Dimension { get; }

    /// <summary>Writes P_V x. The spans must not overlap.</summary>
    public void Project(ReadOnlySpan<T> x, Span<T> result)
    {
        Require.Length(x.Length, Dimension, nameof(Subspace), nameof(x));
        Require.Length(result.Length, Dimension, nameof(Subspace), nameof(result));
        projector(x, x.Overlaps(result) ? throw new ArgumentException("Subspace: x and result overlap.", nameof(result)) : result);
    }

    /// <summary>first = P_V a + P_V⊥ b and second = P_V b + P_V⊥ a, with one projection.</summary>
    internal void Exchange(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> first, Span<T> second)
    {
        Vectors<T>.AddScaled(a, T.NegativeOne, b, first);
        projector(first, second);
        Vectors<T>.AddScaled(b, T.One, second, first);
        Vectors<T>.AddScaled(a, T.NegativeOne, second, second);
    }

    /// <summary>The residuals of x ∈ V, u ∈ V⊥, u ∈ T(x), with two spare vectors.</summary>
    internal ResidualSet Residuals(InclusionSet set, Span<T> vector, Span<T> projection)
    {
        Scalar.Narrow(set.Value(0), vector);
        projector(vector, projection);
        double stationarity = Vectors<T>.Norm(projection);
        Scalar.Narrow(set.Point(0), vector);
        projector(vector, projection);
        return new(Math.Max(stationarity, set.Rounding<T>()), Vectors<T>.Distance(vector, projection), set.Epsilon(0));
    }

    internal void NoteTrust(Enlargement<T> enlargement) => _ = isUsers ? enlargement.Trust("the subspace: that its projector is linear and orthogonal") : 0;
}
