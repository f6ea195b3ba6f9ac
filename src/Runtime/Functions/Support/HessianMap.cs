namespace Spingarn;

/// <summary>The symmetric matrix of a built-in quadratic function, as the map that its public Hessian gives. Nothing is formed before it is read.</summary>
internal abstract class HessianMap<T>(int order) : ILinearMap<T>, IStoredMap
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = nameof(ISmoothFunction<T>.Hessian);

    public int Rows => order;

    public int Columns => order;

    public abstract SparseMatrix Entries { get; }

    /// <summary>The function's own dense copy, which holds the matrix times a factor. Only a small function is sure to have one.</summary>
    public abstract (ColumnMatrix<T> Matrix, double Factor) Dense { get; }

    /// <summary>A lower bound on the least eigenvalue that takes no factorization.</summary>
    public virtual double LeastEigenvalue => 0;

    /// <summary>Refuses a matrix that is not positive semidefinite, if the function left that to the solves that factor it.</summary>
    public virtual void RequireConvex(string owner)
    {
    }

    public void Apply(ReadOnlySpan<T> x, Span<T> result)
    {
        Require.Length(x.Length, order, Name, nameof(x));
        Require.Length(result.Length, order, Name, nameof(result));
        Entries.Multiply(x.Overlaps(result) ? x.ToArray() : x, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<T> y, Span<T> result) => Apply(y, result);
}
