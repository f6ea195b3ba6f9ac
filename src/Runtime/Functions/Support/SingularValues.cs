using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>
/// A matrix as 2^Exponent·Σ Values[k]·Left(k)·Right(k)′, with as many terms as its shorter side, the largest first.
/// Math.NET decomposes it, in double, and allocates.
/// </summary>
internal sealed class SingularValues
{
    private readonly double[] left = [];
    private readonly double[] right = [];
    private readonly int rows;
    private readonly int columns;

    private SingularValues(double[] entries, int rows, int columns, bool withVectors)
    {
        (this.rows, this.columns, Exponent) = (rows, columns, Normalize(entries));

        // Math.NET has no thin form of this decomposition, and the full one is square in the longer side. So it gets the
        // triangle of the matrix or of its transpose, whichever is tall. By columns, the transpose is the entries as they are.
        int order = Math.Min(rows, columns);
        if (order == 0)
        {
            Values = [];
            return;
        }

        HouseholderQr? qr = rows == columns ? null : new(rows > columns ? ByColumns(entries) : entries, Math.Max(rows, columns), order);
        var svd = CreateMatrix.Dense(order, order, qr?.Triangle() ?? entries).Svd(withVectors);
        Values = svd.S.ToArray();
        if (withVectors)
        {
            double[] u = svd.U.ToColumnMajorArray(), longer = qr?.Multiply(u) ?? u, shorter = svd.VT.ToRowMajorArray();
            (left, right) = rows > columns ? (longer, shorter) : (shorter, longer);
        }
    }

    public int Exponent { get; }

    public double[] Values { get; }

    /// <summary>Decomposes entries that are listed row after row. Null if one is not finite, or Math.NET gives up.</summary>
    public static SingularValues? Of<T>(ReadOnlySpan<T> entries, int rows, int columns, bool withVectors)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        try
        {
            return Vectors<T>.IsFinite(entries) ? new(Copies.Widen(entries), rows, columns, withVectors) : null;
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    /// <summary>
    /// Divides by the power of two that brings the largest entry near 1, and returns its exponent. Math.NET squares entries
    /// and has absolute thresholds, so it needs that scale, and no entry whose square vanishes.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static int Normalize(Span<double> entries)
    {
        double largest = Vectors<double>.LargestMagnitude(entries);
        int exponent = largest == 0 ? 0 : Math.ILogB(largest);
        foreach (ref double entry in entries)
        {
            entry = Math.ScaleB(entry, -exponent);
            entry = Math.Abs(entry) < 1 / Scalar.Huge<double>() ? 0 : entry;
        }

        return exponent;
    }

    public ReadOnlySpan<double> Left(int k) => left.AsSpan(k * rows, rows);

    public ReadOnlySpan<double> Right(int k) => right.AsSpan(k * columns, columns);

    private double[] ByColumns(double[] byRows)
    {
        var byColumns = new double[byRows.Length];
        for (int k = 0; k < byRows.Length; k++)
        {
            (int row, int column) = Math.DivRem(k, columns);
            byColumns[(column * rows) + row] = byRows[k];
        }

        return byColumns;
    }
}
