namespace Spingarn;

/// <summary>
/// The constraint that X is symmetric and has no negative eigenvalue. x holds all of X, row after row, or several such
/// matrices side by side.
/// </summary>
/// <remarks>
/// Symmetry is part of the constraint: the projection drops the antisymmetric part (X − X′)/2, and its result is exactly
/// symmetric. Every evaluation has Math.NET find the eigenvalues, in double, and allocates.
/// </remarks>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class PositiveSemidefiniteCone<T> : Cone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int order;

    /// <summary>Cones for a vector of order²·count entries.</summary>
    /// <param name="order">The number of rows of one matrix.</param>
    /// <param name="count">The number of matrices.</param>
    /// <exception cref="ArgumentException">The order or the count is below 1.</exception>
    public PositiveSemidefiniteCone(int order, int count = 1)
        : base(Shape.Square(order, nameof(PositiveSemidefiniteCone<T>)), count) => this.order = order;

    private protected override bool IsNonNegative(int entry) => entry % (order + 1) == 0;

    private protected override void Project(Span<T> x, ReadOnlySpan<T> steps) => SymmetricPart<T>.RaiseEigenvalues(x, order, root: 0);
}
