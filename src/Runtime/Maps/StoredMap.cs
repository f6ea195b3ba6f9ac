using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>A map whose entries are known.</summary>
internal sealed class StoredMap<T> : ILinearMap<T>, IStoredMap
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = nameof(LinearMap);

    // Up to this size a sparse matrix also gets a dense copy, whose norm is bounded more tightly.
    private const int MostAlwaysDense = 4096;

    private readonly Lazy<SparseMatrix> entries;
    private readonly bool isSelection;
    private double squaredNormBound = double.NaN;
    private StoredMap<T>? local;

    public StoredMap(SparseMatrix matrix)
    {
        Scalar.RequireSupported<T>();
        (Rows, Columns, entries, Coordinates) = (matrix.Rows, matrix.Columns, new(matrix), Slices.Of(matrix));
        isSelection = Coordinates?.Length == Rows;
        for (int row = 0; row < Rows && isSelection; row++)
        {
            isSelection = matrix.ValuesOf(row) is [1] && matrix.ColumnsOf(row)[0] == Coordinates![row];
        }

        if (Coordinates is null && (long)Rows * Columns <= Math.Max(MostAlwaysDense, 4L * matrix.Count))
        {
            var dense = new double[Rows * Columns];
            matrix.AddTo(dense, Columns);
            Dense = new(Array.ConvertAll(dense, Scalar.From<T>), Rows, Columns);
        }
    }

    public StoredMap(DataMatrix<T> matrix)
    {
        Scalar.RequireSupported<T>();
        (Rows, Columns, Dense) = (matrix.Rows, matrix.Columns, matrix);

        // The default mode would keep an interruption, and throw it at every later solve.
        entries = new(() => SparseBuilder.FromDense(Rows, Columns, matrix.At), LazyThreadSafetyMode.PublicationOnly);
    }

    public int Rows { get; }

    public int Columns { get; }

    public double? NormBound => Math.BitIncrement(Math.Sqrt(SquaredNormBound));

    /// <summary>An upper bound on ‖A‖², worked out on first use. Threads that race get the same value.</summary>
    public double SquaredNormBound
    {
        get
        {
            if (double.IsNaN(Volatile.Read(ref squaredNormBound)))
            {
                Volatile.Write(ref squaredNormBound, isSelection ? 1 : Local?.SquaredNormBound ?? Dense?.SquaredNormBound ?? Entries.SquaredNormBound());
            }

            return Volatile.Read(ref squaredNormBound);
        }
    }

    /// <summary>The coordinates that it reads, if it is sparse and they are only a slice of x.</summary>
    public int[]? Coordinates { get; }

    /// <summary>The map on those coordinates alone, unless that is the identity. Threads that race get the same object.</summary>
    public StoredMap<T>? Local => Coordinates is null || isSelection ? null
        : local ?? Interlocked.CompareExchange(ref local, new(Slices.Restrict(Entries, Coordinates)), null) ?? local;

    /// <summary>The form for fast products in T, unless the matrix is large and sparse, or reads only a slice.</summary>
    public DataMatrix<T>? Dense { get; }

    public SparseMatrix Entries => entries.Value;

    public static StoredMap<T> From(T[,] matrix, string owner, string name) =>
        new(new DataMatrix<T>(MatrixArgument.Rows(matrix, owner, name), matrix.GetLength(0), matrix.GetLength(1)));

    public static StoredMap<T> From(Matrix<T> matrix, string owner, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        bool isDense = matrix.Storage.IsDense || matrix.RowCount == 0;
        return isDense ? From(matrix.ToArray(), owner, name) : new(MatrixArgument.Sparse(matrix, owner, name));
    }

    public void Apply(ReadOnlySpan<T> x, Span<T> result)
    {
        RequireSpans(x, Columns, result, Rows, nameof(x));
        Entries.Multiply(x, result);
    }

    public void ApplyAdjoint(ReadOnlySpan<T> y, Span<T> result)
    {
        RequireSpans(y, Rows, result, Columns, nameof(y));
        result.Clear();
        Entries.AddTransposed(y, result);
    }

    private static void RequireSpans(ReadOnlySpan<T> input, int inputLength, ReadOnlySpan<T> result, int resultLength, string name)
    {
        Require.Length(input.Length, inputLength, Name, name);
        Require.Length(result.Length, resultLength, Name, nameof(result));
        if (input.Overlaps(result))
        {
            throw new ArgumentException($"{Name}: {name} and result overlap.", nameof(result));
        }
    }
}
