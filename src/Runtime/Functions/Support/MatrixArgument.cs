using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Reads the two kinds of matrix that users bring.</summary>
internal static class MatrixArgument
{
    public static T[,] ToArray<T>(Matrix<T> matrix, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T> => (matrix ?? throw new ArgumentNullException(name)).ToArray();

    /// <summary>The entries row after row, checked to be there and finite.</summary>
    public static ReadOnlySpan<T> Entries<T>(T[,] matrix, string owner, [CallerArgumentExpression(nameof(matrix))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        Require.NotEmpty(matrix.Length, owner, name);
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
        List<(int Row, int Column, double Value)> kept = [];
        foreach ((int row, int column, T value) in entries)
        {
            kept.Add((uint)row >= rows || (uint)column >= columns
                ? throw new ArgumentException(Invariant($"{owner}: {name}[{row}, {column}] lies outside a matrix of {rows} × {columns}."), name)
                : T.IsFinite(value) ? (row, column, value.Widen())
                : throw Require.Invalid(owner, name, Invariant($"{name}[{row}, {column}]"), value.Widen(), "finite"));
        }

        return SparseBuilder.FromEntries(rows, columns, CollectionsMarshal.AsSpan(kept));
    }

    public static DataMatrix<T> Data<T>(T[,] a, string owner)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Scalar.RequireSupported<T>();
        return new(Entries(a, owner), a.GetLength(0), a.GetLength(1));
    }
}
