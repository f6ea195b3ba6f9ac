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
        ReadOnlySpan<T> entries = MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);
        if (!Vectors<T>.IsFinite(entries))
        {
            int k = Require.FirstNonFinite(entries);
            (int row, int column) = Math.DivRem(k, matrix.GetLength(1));
            throw Require.Invalid(owner, name, Invariant($"{name}[{row}, {column}]"), entries[k].Widen(), "finite");
        }

        return entries;
    }

    public static DataMatrix<T> Data<T>(T[,] a, string owner)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Scalar.RequireSupported<T>();
        return new(Entries(a, owner), a.GetLength(0), a.GetLength(1));
    }
}
