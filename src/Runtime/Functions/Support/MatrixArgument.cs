using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Reads the two kinds of matrix that users bring.</summary>
internal static class MatrixArgument
{
    /// <summary>A dense copy. A sparse matrix that is too large for one is refused, with the alternative.</summary>
    public static T[,] ToArray<T>(Matrix<T> matrix, string owner, string alternative, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        if (!matrix.Storage.IsDense)
        {
            SizeLimits.RequireDense(matrix.RowCount, matrix.ColumnCount, owner, name, alternative);
        }

        return matrix.ToArray();
    }

    /// <summary>The entries row after row, checked to be there and finite.</summary>
    public static ReadOnlySpan<T> Entries<T>(T[,] matrix, string owner, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<T> entries = Rows(matrix, owner, name);
        Require.NotEmpty(entries.Length, owner, name);
        return entries;
    }

    /// <summary>The same of a matrix that may have no rows.</summary>
    public static ReadOnlySpan<T> Rows<T>(T[,] matrix, string owner, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        Require.NotEmpty(matrix.GetLength(1), owner, name);
        ReadOnlySpan<T> entries = Unchecked(matrix);
        if (!Vectors<T>.IsFinite(entries))
        {
            int k = Require.FirstNonFinite(entries);
            (int row, int column) = Math.DivRem(k, matrix.GetLength(1));
            throw Require.Invalid(owner, name, Invariant($"{name}[{row}, {column}]"), entries[k].Widen(), "finite");
        }

        return entries;
    }

    /// <summary>The entries row after row.</summary>
    public static ReadOnlySpan<T> Unchecked<T>(T[,] matrix)
        where T : unmanaged => MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);

    public static SparseMatrix Sparse<T>(Matrix<T> matrix, string owner, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        Require.NotEmpty(Math.Min(matrix.RowCount, matrix.ColumnCount), owner, name);
        return Sparse(matrix.RowCount, matrix.ColumnCount, matrix.EnumerateIndexed(Zeros.AllowSkip), owner, name);
    }

    /// <summary>The matrix of these entries, checked to be inside it and finite.</summary>
    public static SparseMatrix Sparse<T>(int rows, int columns, IEnumerable<(int Row, int Column, T Value)> entries, string owner, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SizeLimits.Length<T>(Math.Max(rows, columns), owner, name: name);
        List<(int Row, int Column, double Value)> kept = [];
        WorkMeter meter = default;
        foreach ((int row, int column, T value) in entries)
        {
            meter.Add(WorkMeter.SlowStep);
            kept.Add((uint)row >= rows || (uint)column >= columns
                ? throw new ArgumentException(Invariant($"{owner}: {name}[{row}, {column}] lies outside a matrix of {rows} × {columns}."), name)
                : T.IsFinite(value) ? (row, column, value.Widen())
                : throw Require.Invalid(owner, name, Invariant($"{name}[{row}, {column}]"), value.Widen(), "finite"));
        }

        return SparseBuilder.FromEntries(rows, columns, CollectionsMarshal.AsSpan(kept));
    }

    /// <summary>A copy of a matrix, with a last column of ones if there is an intercept.</summary>
    public static DataMatrix<T> Data<T>(T[,] a, string owner, bool intercept = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Scalar.RequireSupported<T>();
        ReadOnlySpan<T> entries = Entries(a, owner);
        (int rows, int columns) = (a.GetLength(0), a.GetLength(1));
        if (!intercept)
        {
            return new(entries, rows, columns);
        }

        var widened = new T[checked(rows * (columns + 1))];
        Array.Fill(widened, T.One);
        for (int r = 0; r < rows; r++)
        {
            entries.Slice(r * columns, columns).CopyTo(widened.AsSpan(r * (columns + 1)));
        }

        return new(widened, rows, columns + 1) { HasIntercept = true };
    }

    /// <summary>The same of a Math.NET matrix. A sparse one stays sparse, unless it is so full that a dense copy is smaller and faster.</summary>
    public static DesignMatrix<T> Data<T>(Matrix<T> a, string owner, bool intercept = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Scalar.RequireSupported<T>();
        ArgumentNullException.ThrowIfNull(a);
        SparseMatrix? sparse = a.Storage.IsDense ? null : Sparse(a, owner);
        return sparse is not null && SparseMatrix.EntryCost * sparse.Count < (long)a.RowCount * a.ColumnCount
            ? new SparseDataMatrix<T>(sparse, intercept)
            : Data(a.ToArray(), owner, intercept);
    }
}
