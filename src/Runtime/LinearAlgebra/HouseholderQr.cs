namespace Spingarn;

/// <summary>
/// A = Q·R for a matrix with at least as many rows as columns, with Q kept as reflections. Math.NET's runs on the thread
/// pool unless a global setting forbids it.
/// </summary>
internal sealed class HouseholderQr
{
    // Column c holds R above the diagonal, and from there down the unit normal of reflection c, or zeros if there is none.
    private readonly double[] entries;
    private readonly double[] diagonal;
    private readonly int rows;

    /// <summary>Factors entries that are listed column after column, and overwrites them.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public HouseholderQr(double[] entries, int rows, int columns)
    {
        this.entries = entries;
        this.rows = rows;
        diagonal = new double[columns];
        for (int c = 0; c < columns; c++)
        {
            // The sign is the one for which nothing cancels.
            Span<double> normal = Column(c)[c..];
            diagonal[c] = -Math.CopySign(Vectors<double>.Norm(normal), normal[0]);
            normal[0] -= diagonal[c];
            double length = Vectors<double>.Norm(normal);
            if (length < 1 / Scalar.Huge<double>() / Scalar.Huge<double>())
            {
                // Numbers this small have too few digits to give a unit vector.
                normal.Clear();
                continue;
            }

            Vectors<double>.Scale(1 / length, normal, normal);
            for (int later = c + 1; later < columns; later++)
            {
                Reflect(c, Column(later));
            }
        }
    }

    /// <summary>The square R, column after column.</summary>
    public double[] Triangle()
    {
        int n = diagonal.Length;
        var triangle = new double[n * n];
        for (int c = 0; c < n; c++)
        {
            Column(c)[..c].CopyTo(triangle.AsSpan(c * n));
            triangle[(c * n) + c] = diagonal[c];
        }

        return triangle;
    }

    /// <summary>Q times a matrix of the shape of R. Both it and the product are listed column after column.</summary>
    public double[] Multiply(ReadOnlySpan<double> square)
    {
        int n = diagonal.Length;
        var product = new double[entries.Length];
        for (int k = 0; k < n; k++)
        {
            Span<double> column = product.AsSpan(k * rows, rows);
            square.Slice(k * n, n).CopyTo(column);
            for (int c = n - 1; c >= 0; c--)
            {
                Reflect(c, column);
            }
        }

        return product;
    }

    private Span<double> Column(int c) => entries.AsSpan(c * rows, rows);

    private void Reflect(int c, Span<double> vector)
    {
        Span<double> normal = Column(c)[c..], tail = vector[c..];
        Vectors<double>.AddScaled(tail, -2 * Vectors<double>.Dot(normal, tail), normal, tail);
    }
}
