using System.ComponentModel;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn.CompilerServices;

/// <summary>f(A·x). It follows the member that holds A: each solve compares the entries, and copies them again if one has changed.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <param name="name">The term's name.</param>
/// <param name="matrixName">The name of the member that holds A.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Composition<T>(string name, string matrixName) : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Solvers that share this object write the same values, so their races are harmless.
    private Snapshot? snapshot;
    private ISmoothFunction<T>? outer;
    private double? declared;

    int? IFunction<T>.Dimension => A.Columns;

    double? ISmoothFunction<T>.Lipschitz => (declared ?? outer!.Lipschitz) * A.SquaredNormBound;

    private DataMatrix<T> A => snapshot!.Matrix;

    /// <summary>Takes the present f and A, and a Lipschitz constant that was declared for f.</summary>
    public Composition<T> Of(ISmoothFunction<T>? function, T[,]? matrix, double? lipschitz = null)
    {
        ReadOnlySpan<T> entries = MatrixArgument.Entries(matrix ?? throw Missing(matrixName), name, matrixName);
        if (snapshot is null || matrix.GetLength(0) != A.Rows || !entries.SequenceEqual(snapshot.Entries))
        {
            snapshot = new(new(entries, matrix.GetLength(0), matrix.GetLength(1)), entries.ToArray());
        }

        return Of(function, lipschitz);
    }

    /// <inheritdoc cref="Of(ISmoothFunction{T}, T[,], double?)"/>
    public Composition<T> Of(ISmoothFunction<T>? function, Matrix<T>? matrix, double? lipschitz = null)
    {
        (int rows, int columns) = ((matrix ?? throw Missing(matrixName)).RowCount, matrix.ColumnCount);
        bool isSame = snapshot is not null && rows == A.Rows && columns == A.Columns;
        for (int r = 0; r < rows && isSame; r++)
        {
            for (int c = 0; c < columns; c++)
            {
                isSame &= matrix.At(r, c) == snapshot!.Entries[(r * columns) + c];
            }
        }

        return isSame ? Of(function, lipschitz) : Of(function, matrix.ToArray(), lipschitz);
    }

    int IFunction<T>.ScratchLength(int dimension) => (2 * A.PaddedRows) + Math.Max(A.ScratchLength, outer!.ScratchLength(A.Rows));

    double IFunction<T>.Value(ReadOnlySpan<T> x, Span<T> scratch) => outer!.Value(Image(x, scratch), Rest(scratch));

    void ISmoothFunction<T>.Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        outer!.Gradient(Image(x, scratch), scratch.Slice(A.PaddedRows, A.Rows), Rest(scratch));
        A.MultiplyTransposed(scratch[A.PaddedRows..], gradient, Rest(scratch));
    }

    double ISmoothFunction<T>.ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        double value = outer!.ValueAndGradient(Image(x, scratch), scratch.Slice(A.PaddedRows, A.Rows), Rest(scratch));
        A.MultiplyTransposed(scratch[A.PaddedRows..], gradient, Rest(scratch));
        return value;
    }

    private static ArgumentException Missing(string member) => new($"{member} is null.");

    private Composition<T> Of(ISmoothFunction<T>? function, double? lipschitz)
    {
        if ((function ?? throw Missing(name)).Dimension is int dimension && dimension != A.Rows)
        {
            throw new ArgumentException(Invariant($"{name} has dimension {dimension}, but {matrixName} has {A.Rows} rows."));
        }

        Require.NonNegative<double>(lipschitz ?? 0, name, nameof(lipschitz));
        (outer, declared) = (function, lipschitz);
        return this;
    }

    private Span<T> Image(ReadOnlySpan<T> x, Span<T> scratch)
    {
        A.Multiply(x, scratch, Rest(scratch));
        return scratch[..A.Rows];
    }

    private Span<T> Rest(Span<T> scratch) => scratch[(2 * A.PaddedRows)..];

    private sealed record Snapshot(DataMatrix<T> Matrix, T[] Entries);
}
