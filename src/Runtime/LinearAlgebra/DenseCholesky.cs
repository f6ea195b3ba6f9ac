using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>L·D·L′ of a dense symmetric matrix, in place. Math.NET's allocates, and a solve may factor many times.</summary>
internal sealed class DenseCholesky(int order)
{
    private readonly AlignedBuffer<double> columns = new(order, order);
    private readonly double[] pivots = new double[order];
    private readonly double[] factors = new double[order];

    /// <summary>The matrix, column after column, for the caller to fill. Only the lower triangle counts.</summary>
    public Span<double> Matrix => columns.All;

    public int Stride => columns.Stride;

    /// <summary>Factors the matrix, and returns the least ratio of a pivot to its diagonal entry. A pivot that is lost in rounding is raised above it.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Factor()
    {
        double least = 1;
        WorkMeter meter = default;
        for (int c = 0; c < order; c++)
        {
            Span<double> column = columns.Padded(c);
            double diagonal = column[c];
            for (int k = 0; k < c; k++)
            {
                factors[k] = -columns[k][c] * pivots[k];
            }

            AddEarlier(c);
            meter.Add((long)c * (order - c + WorkMeter.SlowStep));
            least = Math.Min(least, diagonal > 0 ? column[c] / diagonal : diagonal == 0 && column[c] == 0 ? 0 : -1);
            pivots[c] = Math.Max(Math.Abs(column[c]), Math.Max(4 * Scalar.Epsilon<double>() * diagonal, 1e-300));

            // Zeros on and above the diagonal let every loop start on a whole vector.
            column[..(c + 1)].Clear();
            Vectors<double>.Scale(1 / pivots[c], column[(c & -Padded.Width)..], column[(c & -Padded.Width)..]);
        }

        return least;
    }

    /// <summary>Solves in place, for a padded right side.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Solve(double[] b)
    {
        int stride = b.AsSpan(0, Stride).Length;
        for (int c = 0; c < order; c++)
        {
            ref double column = ref columns.Head(c);
            var factor = new Vector<double>(b[c]);
            for (int j = c & -Padded.Width; j < stride; j += Padded.Width)
            {
                b.Store(j, b.Load(j) - (factor * Vector.LoadUnsafe(ref column, (uint)j)));
            }
        }

        for (int c = order - 1; c >= 0; c--)
        {
            ref double column = ref columns.Head(c);
            Vector<double> sum = default;
            for (int j = c & -Padded.Width; j < stride; j += Padded.Width)
            {
                sum += b.Load(j) * Vector.LoadUnsafe(ref column, (uint)j);
            }

            b[c] = (b[c] / pivots[c]) - Vector.Sum(sum);
        }
    }

    /// <summary>Writes the inverse, with a padded vector to work in.</summary>
    public void Invert(ColumnMatrix<double> inverse, double[] spare)
    {
        WorkMeter meter = default;
        for (int c = 0; c < order; c++)
        {
            meter.Add((long)order * order);
            Array.Clear(spare);
            spare[c] = 1;
            Solve(spare);
            spare.AsSpan(0, order).CopyTo(inverse.Column(c));
        }
    }

    // Four earlier columns share each load and store of this one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddEarlier(int c)
    {
        ref double target = ref MemoryMarshal.GetReference(columns.Padded(c));
        for (int k = 0; k < c; k += 4)
        {
            int k1 = Math.Min(k + 1, c - 1), k2 = Math.Min(k + 2, c - 1), k3 = Math.Min(k + 3, c - 1);
            Vector<double> f0 = new(factors[k]), f1 = new(k1 > k ? factors[k1] : 0), f2 = new(k2 > k1 ? factors[k2] : 0), f3 = new(k3 > k2 ? factors[k3] : 0);
            ref double c0 = ref columns.Head(k), c1 = ref columns.Head(k1), c2 = ref columns.Head(k2), c3 = ref columns.Head(k3);
            for (nuint j = (uint)(c & -Padded.Width), end = (uint)Stride; j < end; j += (uint)Padded.Width)
            {
                Vector<double> sum = (f0 * Vector.LoadUnsafe(ref c0, j)) + (f1 * Vector.LoadUnsafe(ref c1, j))
                    + ((f2 * Vector.LoadUnsafe(ref c2, j)) + (f3 * Vector.LoadUnsafe(ref c3, j)));
                (Vector.LoadUnsafe(ref target, j) + sum).StoreUnsafe(ref target, j);
            }
        }
    }
}
