namespace Spingarn;

/// <summary>
/// A sum of products for each coordinate, in twice the precision of double (Dot2 of Ogita, Rump and Oishi). What is left
/// of parts that cancel is then their true remainder, and not the rounding of the sum.
/// </summary>
internal sealed class CompensatedSums(int length)
{
    // The error is about (count·ε)² of the parts, so this covers a billion parts at their typical error.
    private const double Accuracy = 1e-22;

    private readonly double[] heads = new double[length];
    private readonly double[] tails = new double[length];
    private readonly double[] sizes = new double[length];

    public double this[int j] => heads[j] + tails[j];

    /// <summary>Adds a·(b + rest) to the number head + tail.</summary>
    public static void AddProduct(ref double head, ref double tail, double a, double b, double rest = 0)
    {
        double product = a * b;
        double sum = head + product;
        double absorbed = sum - head;
        tail += (head - (sum - absorbed)) + (product - absorbed) + Math.FusedMultiplyAdd(a, b, -product) + (a * rest);
        head = sum;
    }

    /// <summary>How far a coordinate can be from the exact sum.</summary>
    public double Error(int j) => (Accuracy * sizes[j]) + (Scalar.Epsilon<double>() * Math.Abs(this[j]));

    public void Clear()
    {
        Array.Clear(heads);
        Array.Clear(tails);
        Array.Clear(sizes);
    }

    /// <summary>Adds a·(b + rest) to a coordinate.</summary>
    public void Add(int j, double a, double b, double rest = 0)
    {
        AddProduct(ref heads[j], ref tails[j], a, b, rest);
        sizes[j] += Math.Abs(a * b);
    }

    /// <summary>
    /// Adds A′·(y + rest), where no map is the identity. The caller charges <see cref="Accuracies{T}.OfProduct"/>.
    /// </summary>
    public void AddPulledBack(LinearOperator? map, ReadOnlySpan<double> y, ReadOnlySpan<double> rest = default)
    {
        if (map is not (null or SparseMatrix))
        {
            map.AddTransposed(y, heads);
            map.AddTransposed(y, sizes, Entrywise.Absolute);
            return;
        }

        for (int i = 0; i < y.Length; i++)
        {
            if (y[i] == 0)
            {
                continue;
            }

            ReadOnlySpan<int> columns = map is SparseMatrix pattern ? pattern.ColumnsOf(i) : new(in i);
            ReadOnlySpan<double> values = map is SparseMatrix matrix ? matrix.ValuesOf(i) : [1];
            for (int k = 0; k < columns.Length; k++)
            {
                Add(columns[k], values[k], y[i], rest.IsEmpty ? 0 : rest[i]);
            }
        }
    }
}
