using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using DenseMatrix = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;

namespace Spingarn;

/// <summary>Bounds on the eigenvalues of symmetric matrices, given row after row. All of this is set-up work.</summary>
internal static class Spectrum
{
    /// <summary>Beyond this order a factorization takes many seconds, and cheaper, looser bounds take its place.</summary>
    public const int LargestFactored = 2048;

    // Up to this order a whole eigenvalue decomposition takes milliseconds.
    private const int LargestDecomposed = 100;
    private const int PowerIterations = 200;
    private const int AbsoluteIterations = 30;

    /// <summary>An upper bound on ‖M‖².</summary>
    public static double SquaredNormBound<T>(ColumnMatrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double frobenius = 0;
        for (int c = 0; c < matrix.Columns; c++)
        {
            frobenius += Math.Pow(Vectors<T>.Norm(matrix.Column(c)), 2);
        }

        // The Gram matrix is summed in T, where the products of huge or tiny entries overflow or vanish.
        bool hasGram = Math.Sqrt(frobenius) < Scalar.Huge<T>() && Math.Sqrt(frobenius) > 1 / Scalar.Huge<T>();
        double bound = hasGram && matrix.Columns <= LargestFactored
            ? LargestEigenvalueBound(matrix.Gram(), matrix.Columns)
            : Math.Min(frobenius, AbsoluteSquaredNormBound(matrix));
        return bound + (GramRounding<T>() * frobenius);
    }

    /// <summary>An upper bound on ‖M‖². It is tight if M has a side that is short enough to factor, or no negative entry.</summary>
    public static double SquaredNormBound(SparseMatrix matrix)
    {
        int n = Math.Min(matrix.Rows, matrix.Columns);
        double rounding = ((double)matrix.Rows + matrix.Columns + 8) * Scalar.Epsilon<double>();
        if (n > LargestFactored)
        {
            return AbsoluteSquaredNormBound(matrix) * (1 + rounding);
        }

        SparseMatrix transpose = SparseBuilder.Transpose(matrix);
        var gram = new double[n * n];
        (n == matrix.Columns ? SparseBuilder.Product(transpose, matrix) : SparseBuilder.Product(matrix, transpose)).AddTo(gram, n);
        return LargestEigenvalueBound(gram, n) + (rounding * Enumerable.Range(0, n).Sum(j => gram[(j * n) + j]));
    }

    /// <summary>How far an entry of a computed Gram matrix can be off, relative to the norms of its two columns.</summary>
    public static double GramRounding<T>() => 64 * Scalar.Epsilon<T>();

    /// <summary>An upper bound on the largest eigenvalue of a positive semidefinite matrix.</summary>
    public static double LargestEigenvalueBound(double[] symmetric, int n)
    {
        double gershgorin = 0;
        for (int r = 0; r < n; r++)
        {
            gershgorin = Math.Max(gershgorin, TensorPrimitives.SumOfMagnitudes<double>(symmetric.AsSpan(r * n, n)));
        }

        double bound = gershgorin;
        if (gershgorin > 0 && double.IsFinite(gershgorin) && n <= LargestFactored)
        {
            // Math.NET's products and sums would run on the thread pool, and could not be interrupted.
            var unit = new double[n * n];
            TensorPrimitives.Divide<double>(symmetric.AsSpan(0, unit.Length), gershgorin, unit);
            bound *= Math.Min(1, n <= LargestDecomposed ? LargestEigenvalue(unit, n) : ProvenBound(unit, n));
        }

        return bound * (1 + (8 * n * Scalar.Epsilon<double>()));
    }

    /// <summary>
    /// Whether M + shift·diag(M) is positive definite on the rows whose diagonal is positive, and zero on the others.
    /// A shift that is relative to the diagonal makes the answer independent of the units of each coordinate.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static bool IsDefinite(double[] symmetric, int n, double shift)
    {
        var scaled = new DenseCholesky(n);
        var roots = new double[n];
        for (int j = 0; j < n; j++)
        {
            roots[j] = Math.Sqrt(symmetric[(j * n) + j]);
        }

        WorkMeter meter = default;
        for (int r = 0; r < n; r++)
        {
            meter.Add(SparseMatrix.EntryCost * (n - r));
            Span<double> unit = scaled.Matrix.Slice(r * scaled.Stride, n);
            for (int c = r; c < n; c++)
            {
                double entry = symmetric[(r * n) + c];
                unit[c] = entry == 0 ? 0 : entry / roots[r] / roots[c];
            }

            if (!Vectors<double>.IsFinite(unit))
            {
                return false;
            }

            unit[r] = 1 + shift;
        }

        return scaled.Factor() > 0;
    }

    private static double LargestEigenvalue(double[] symmetric, int n) =>
        new DenseMatrix(n, n, symmetric).Evd(Symmetricity.Symmetric).EigenValues.Max(value => value.Real);

    // The power iteration only ever approaches from below, so a factorization of bound·I − M has to prove the bound.
    private static double ProvenBound(double[] unit, int n)
    {
        double estimate = Math.Max(PowerIteration(unit, n), Enumerable.Range(0, n).Max(j => unit[(j * n) + j]));
        var difference = new double[unit.Length];
        for (double margin = 1e-3; estimate > 0 && estimate * (1 + margin) < 1; margin *= 8)
        {
            Vectors<double>.Scale(-1, unit, difference);
            for (int j = 0; j < n; j++)
            {
                difference[(j * n) + j] += estimate * (1 + margin);
            }

            if (IsDefinite(difference, n, shift: 0))
            {
                return estimate * (1 + margin) * (1 + ((double)n * n * Scalar.Epsilon<double>()));
            }
        }

        return 1;
    }

    [MethodImpl(LaneLoop.Hot)]
    private static double PowerIteration(double[] symmetric, int n)
    {
        double[] image = [.. Enumerable.Range(1, n).Select(j => Math.Sin(j))], v = new double[n];
        double length = Vectors<double>.Norm(image);
        WorkMeter meter = default;
        for (int k = 0; k < PowerIterations && length > 0; k++)
        {
            TensorPrimitives.Divide<double>(image, length, v);
            for (int r = 0; r < n; r++)
            {
                image[r] = Vectors<double>.Dot(v, symmetric.AsSpan(r * n, n));
                meter.Add(n);
            }

            length = Vectors<double>.Norm(image);
        }

        return length;
    }

    // ‖M‖² is at most the largest row sum of |M|′|M|.
    private static double AbsoluteSquaredNormBound<T>(ColumnMatrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rowSums = new double[matrix.Rows];
        double bound = 0;
        WorkMeter meter = default;
        for (int pass = 0; pass < 2; pass++)
        {
            for (int c = 0; c < matrix.Columns; c++)
            {
                ReadOnlySpan<T> column = matrix.Column(c);
                meter.Add(SparseMatrix.EntryCost * column.Length);
                double sum = 0;
                for (int r = 0; r < column.Length; r++)
                {
                    double magnitude = Math.Abs(column[r].Widen());
                    sum += magnitude * rowSums[r];
                    rowSums[r] += pass == 0 ? magnitude : 0;
                }

                bound = Math.Max(bound, sum);
            }
        }

        return bound;
    }

    // With N = |M|′|M|, every positive v gives ‖M‖² ≤ max (Nv)[j]/v[j], and the power iteration brings that down to ‖N‖.
    // The row sums alone, v = 1, are far too large beside one full column such as that of an intercept.
    private static double AbsoluteSquaredNormBound(SparseMatrix matrix)
    {
        double[] v = new double[matrix.Columns], next = new double[matrix.Columns], image = new double[matrix.Rows];
        double bound = double.PositiveInfinity;
        Array.Fill(v, 1);
        WorkMeter meter = default;
        for (int k = 0; k < AbsoluteIterations; k++)
        {
            meter.Add((2 * SparseMatrix.EntryCost * matrix.Count) + (WorkMeter.SlowStep * matrix.Columns));
            Array.Clear(next);
            matrix.Multiply(v, image, Entrywise.Absolute);
            matrix.AddTransposed(image, next, Entrywise.Absolute);
            double largest = next.Max();
            bound = Math.Min(bound, next.Zip(v, (after, before) => after / before).Max());
            if (largest == 0 || !double.IsFinite(largest))
            {
                break;
            }

            // The floor keeps v positive, and its products from vanishing.
            v = Array.ConvertAll(next, entry => Math.Max(entry / largest, 1e-12));
        }

        return bound;
    }
}
