namespace Spingarn;

/// <summary>
/// A linear map G, for a term that applies to G·x. <see cref="LinearMap"/> makes the usual ones; implement this for one
/// that you can apply but do not store. Each solve tests that the two methods are adjoints of each other.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface ILinearMap<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The length of G·x.</summary>
    int Rows { get; }

    /// <summary>The length of x.</summary>
    int Columns { get; }

    /// <summary>An upper bound on ‖G‖, or null if none is known. Only a smooth term under <see cref="Method.Plain"/> needs one.</summary>
    double? NormBound => null;

    /// <summary>Overwrites <paramref name="result"/> with G·x. Solvers never pass overlapping spans.</summary>
    void Apply(ReadOnlySpan<T> x, Span<T> result);

    /// <summary>Overwrites <paramref name="result"/> with G′·y. Solvers never pass overlapping spans.</summary>
    void ApplyAdjoint(ReadOnlySpan<T> y, Span<T> result);
}
