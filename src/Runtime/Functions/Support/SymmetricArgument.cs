using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>The P of a quadratic, read from what users bring: its symmetric part, or the matrix of which they gave a triangle.</summary>
/// <param name="Form">The product with P. Its offset is still zero.</param>
/// <param name="Sparse">P, if it stays sparse.</param>
/// <param name="IsHalved">Whether a triangle was read as a whole matrix, which halves all entries off the diagonal.</param>
internal readonly record struct SymmetricArgument<T>(AffineGradient<T> Form, SparseMatrix? Sparse, bool IsHalved)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Owner = "Quadratic";

    // Generated code unrolls the product with a dense P up to this order.
    private const int LargestAlwaysDense = 128;

    public int Order => Form.Offset.Length;

    public static SymmetricArgument<T> Read(T[,] p, bool isTriangle)
    {
        Scalar.RequireSupported<T>();
        ReadOnlySpan<T> entries = MatrixArgument.Entries(p, Owner);
        int n = OrderOf(p.GetLength(0), p.GetLength(1));
        var form = new AffineGradient<T>(n);
        bool hasUpper = false, hasLower = false;
        for (int c = 0; c < n; c++)
        {
            Span<T> column = form.Matrix.Column(c);
            for (int r = 0; r < n; r++)
            {
                double entry = entries[(r * n) + c].Widen(), share = r == c ? 0.5 : Share(isTriangle);
                column[r] = Scalar.From<T>((share * entry) + (share * entries[(c * n) + r].Widen()));
                hasUpper |= r < c && entry != 0;
                hasLower |= r > c && entry != 0;
            }
        }

        return new(form, null, Halves(isTriangle, hasUpper, hasLower));
    }

    public static SymmetricArgument<T> Read(Matrix<T> p, bool isTriangle)
    {
        Scalar.RequireSupported<T>();
        ArgumentNullException.ThrowIfNull(p);
        OrderOf(p.RowCount, p.ColumnCount);
        return p.Storage.IsDense ? Read(p.ToArray(), isTriangle) : Read(MatrixArgument.Sparse(p, Owner), isTriangle);
    }

    public static SymmetricArgument<T> Read(ILinearMap<T> p, bool isTriangle)
    {
        Scalar.RequireSupported<T>();
        ArgumentNullException.ThrowIfNull(p);
        Require.NotEmpty(OrderOf(p.Rows, p.Columns), Owner, nameof(p));
        return p is IStoredMap stored ? Read(stored.Entries, isTriangle) : throw new ArgumentException(
            $"{Owner}: p is given as code, so its entries are not known. Make it with LinearMap.Sparse or LinearMap.From, or write a SmoothFunction.", nameof(p));
    }

    public double At(int row, int column) => Sparse?.At(row, column) ?? Form.Matrix.Column(row)[column].Widen();

    /// <summary>The entries, row after row.</summary>
    public double[] Listed()
    {
        int n = Order;
        var listed = new double[n * n];
        Sparse?.AddTo(listed, n);
        WorkMeter meter = default;
        for (int row = 0; row < n && Sparse is null; row++)
        {
            meter.Add(SparseMatrix.EntryCost * n);
            Scalar.Widen<T>(Form.Matrix.Column(row), listed.AsSpan(row * n, n));
        }

        return listed;
    }

    /// <summary>P + share·diag(P), rounded up. It may overwrite this matrix.</summary>
    public SymmetricArgument<T> WithRaisedDiagonal(double share)
    {
        if (Sparse is null)
        {
            for (int j = 0; j < Order; j++)
            {
                ref T entry = ref Form.Matrix.Column(j)[j];
                entry = T.IsZero(entry) ? entry : T.BitIncrement(Scalar.From<T>(entry.Widen() * (1 + share)));
            }

            return this;
        }

        var builder = new SparseBuilder(Order, Sparse.Count);
        for (int j = 0; j < Order; j++)
        {
            builder.AddRow(Sparse, j, 1);
            builder.Add(j, share * Sparse.At(j, j));
            builder.EndRow();
        }

        return Store(builder.Build(), IsHalved);
    }

    private static SymmetricArgument<T> Read(SparseMatrix p, bool isTriangle)
    {
        bool hasUpper = p.Entries.Any(entry => entry.Row < entry.Column), hasLower = p.Entries.Any(entry => entry.Row > entry.Column);
        bool isHalved = Halves(isTriangle, hasUpper, hasLower);
        return Store(isTriangle ? SparseBuilder.Mirrored(p) : SparseBuilder.SymmetricPart(p), isHalved);
    }

    private static SymmetricArgument<T> Store(SparseMatrix symmetric, bool isHalved)
    {
        int n = symmetric.Rows;
        if (n > LargestAlwaysDense && symmetric.Count <= (double)n * n / 8)
        {
            return new(new(n, symmetric), symmetric, isHalved);
        }

        var form = new AffineGradient<T>(n);
        foreach ((int row, int column, double value) in symmetric.Entries)
        {
            form.Matrix.Column(row)[column] = Scalar.From<T>(value);
        }

        return new(form, null, isHalved);
    }

    // Of an entry off the diagonal, in its own place and in its mirror image.
    private static double Share(bool isTriangle) => isTriangle ? 1 : 0.5;

    private static bool Halves(bool isTriangle, bool hasUpper, bool hasLower, string name = "p") => isTriangle && hasUpper && hasLower
        ? throw new ArgumentException($"{Owner}: p has entries both above and below the diagonal. Give FromTriangle one triangle, or the constructor all of P.", name)
        : !isTriangle && hasUpper != hasLower;

    private static int OrderOf(int rows, int columns, string name = "p") =>
        rows == columns ? rows : throw new ArgumentException(Invariant($"{Owner}: p is {rows} × {columns}; it must be square."), name);
}
