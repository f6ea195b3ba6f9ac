namespace Spingarn;

/// <summary>
/// Gives the Hessians of small functions as dense matrices: a function's own if it has one, and otherwise a copy that is kept.
/// </summary>
/// <param name="order">The length of x.</param>
/// <param name="places">How many copies it keeps.</param>
internal sealed class DenseHessians<T>(int order, int places)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly (SparseMatrix? Entries, ColumnMatrix<T>? Dense)[] copies = new (SparseMatrix?, ColumnMatrix<T>?)[places];

    /// <summary>A matrix and a factor whose product is the weight times a stored map.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (ColumnMatrix<T> Matrix, double Factor) Of(double weight, ILinearMap<T> map, int place)
    {
        if (map is not HessianMap<T> own)
        {
            return (Copy(((IStoredMap)map).Entries, place), weight);
        }

        (ColumnMatrix<T> matrix, double factor) = own.Dense;
        return (matrix, factor == 0 ? 0 : weight / factor);
    }

    private ColumnMatrix<T> Copy(SparseMatrix entries, int place)
    {
        ColumnMatrix<T> dense = copies[place].Dense ?? new(order, order);
        for (int column = 0; column < order && copies[place].Entries != entries; column++)
        {
            for (int row = 0; row < order; row++)
            {
                dense.Column(column)[row] = Scalar.From<T>(entries.At(column, row));
            }
        }

        copies[place] = (entries, dense);
        return dense;
    }
}
