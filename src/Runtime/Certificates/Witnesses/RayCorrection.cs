namespace Spingarn;

/// <summary>
/// Judges in double whether a ray runs along the linear rows that it only seems to in float. If a tiny change of the
/// direction makes them all cancel, it does. If not, they form a thin wedge, which may close far away.
/// </summary>
internal sealed class RayCorrection<T> : LeastNorm.IMatrix
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A correction gains eight digits, and may show more rows that need one.
    private const int MostCorrections = 3;

    // Far below the margin by which the objective must fall along the ray, so that its slopes still hold.
    private static readonly double MostChange = Math.Sqrt(Scalar.Epsilon<T>());

    private readonly TermList<T> terms;
    private readonly double[] ray;
    private readonly double[] changes;
    private readonly double[] spare;

    // For each row: ⟨a, ray⟩, the size of its parts, and its weight in a correction.
    private double[] rates = [];
    private double[] parts = [];
    private double[] weights = [];

    private double[] image = [];
    private LeastNorm? corrector;

    public RayCorrection(TermList<T> terms)
    {
        this.terms = terms;
        ray = new double[terms.Dimension];
        changes = new double[terms.Dimension];
        spare = new double[terms.Dimension];
        Reserve();
    }

    /// <summary>Takes the memory that the present terms need.</summary>
    public void Reserve()
    {
        int rows = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            rows += RowsOf(part);
        }

        if (rows > rates.Length || terms.MostRows > image.Length)
        {
            image = new double[Math.Max(terms.MostRows, ray.Length)];
            rates = new double[rows];
            parts = new double[rows];
            weights = new double[rows];
            corrector = new(rows, ray.Length);
        }
    }

    /// <summary>
    /// Whether the rows that nearly cancel along a direction can be made to. It allocates only if the problem has
    /// grown.
    /// </summary>
    public bool Exists(ReadOnlySpan<T> direction)
    {
        Reserve();
        Scalar.Widen(direction, ray);
        Array.Clear(weights);
        for (int round = 0; !SelectRows(); round++)
        {
            if (round == MostCorrections)
            {
                return false;
            }

            Vectors<double>.Multiply(rates, weights, rates);
            corrector!.Solve(this, rates, changes);
            if (!(Vectors<double>.LargestMagnitude(changes) <= MostChange))
            {
                return false;
            }

            Vectors<double>.Multiply(changes, ray, changes);
            Vectors<double>.AddScaled(ray, -1, changes, ray);
        }

        return true;
    }

    void LeastNorm.IMatrix.Multiply(ReadOnlySpan<double> u, Span<double> result)
    {
        Vectors<double>.Multiply(u, ray, spare);
        MultiplyRows(spare, result, Entrywise.Same);
        Vectors<double>.Multiply(result, weights, result);
    }

    void LeastNorm.IMatrix.MultiplyTransposed(ReadOnlySpan<double> y, Span<double> result)
    {
        result.Clear();
        Vectors<double>.Multiply(y, weights, parts);
        ReadOnlySpan<double> rest = parts;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            if (OwnRows(part) is ILinearRows<T> set)
            {
                Span<double> sum = image.AsSpan(0, part.Map?.Rows ?? ray.Length);
                sum.Clear();
                for (int i = 0; i < set.RowCount; i++)
                {
                    ReadOnlySpan<T> row = set.Row(i);
                    for (int j = 0; j < row.Length; j++)
                    {
                        sum[j] += rest[i] * row[j].Widen();
                    }
                }

                MappedResiduals.AddPulledBack(part.Map, sum, result);
            }
            else
            {
                (part.Map as SparseMatrix)?.AddTransposed(rest, result);
            }

            rest = rest[RowsOf(part)..];
        }

        Vectors<double>.Multiply(result, ray, result);
    }

    // A term's rows are those of its set, if that has any, and else those of its map. A map that is not stored has none.
    private static ILinearRows<T>? OwnRows(in Part<IProxFunction<T>> part) =>
        part.Map is null or SparseMatrix ? part.Function as ILinearRows<T> : null;

    private static int RowsOf(in Part<IProxFunction<T>> part) => OwnRows(part)?.RowCount ?? (part.Map as SparseMatrix)?.Rows ?? 0;

    // Whether a row may move this way for good. Only a polyhedron can say so.
    private static bool IsFree(IProxFunction<T> phi, int row, double rate) => phi switch
    {
        Bounds<T> box => T.IsInfinity(box.BoundToward(row, rate)),
        ILinearRows<T> set => double.IsInfinity(rate > 0 ? set.Limits(row).Upper : set.Limits(row).Lower),
        _ => false,
    };

    // Weighs the rows that nearly cancel, and returns whether each of them does in double or may move as it does.
    private bool SelectRows()
    {
        MultiplyRows(ray, rates, Entrywise.Same);
        MultiplyRows(ray, parts, Entrywise.Absolute);
        bool isSettled = true;
        int row = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            bool isPolyhedron = part.Function is Bounds<T> or ILinearRows<T>;
            for (int i = 0; i < RowsOf(part); i++, row++)
            {
                double share = parts[row] > 0 ? Math.Abs(rates[row]) / parts[row] : 0;
                bool seemsToCancel = weights[row] > 0 || share <= Scalar.Cancellation<T>();
                bool mustCancel = (isPolyhedron || seemsToCancel) && !IsFree(part.Function, i, rates[row]);
                weights[row] = mustCancel && parts[row] > 0 ? 1 / parts[row] : weights[row];
                isSettled &= !mustCancel || share <= Scalar.Cancellation<double>();
            }
        }

        return isSettled;
    }

    private void MultiplyRows(ReadOnlySpan<double> x, Span<double> result, Entrywise form)
    {
        result.Clear();
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            var map = part.Map as SparseMatrix;
            ILinearRows<T>? set = OwnRows(part);
            map?.Multiply(x, set is null ? result : image, form);
            ReadOnlySpan<double> argument = map is null ? x : image;
            for (int i = 0; i < set?.RowCount; i++)
            {
                ReadOnlySpan<T> row = set.Row(i);
                for (int j = 0; j < row.Length; j++)
                {
                    double product = row[j].Widen() * argument[j];
                    result[i] += form == Entrywise.Same ? product : Math.Abs(product);
                }
            }

            result = result[RowsOf(part)..];
        }
    }
}
