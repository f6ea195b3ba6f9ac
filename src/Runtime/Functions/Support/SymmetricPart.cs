using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>Functions of (X + X′)/2, for a square matrix that is listed row after row. They compute in double, and allocate.</summary>
internal static class SymmetricPart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Overwrites X with the symmetric matrix whose eigenvalues are λ/2 + √(λ²/4 + root²). That is the prox of −root²·log det,
    /// and with a root of zero the projection onto the semidefinite cone. The antisymmetric part is orthogonal to every
    /// symmetric matrix, so it has no say in which is nearest. The result is NaN if an entry is not finite, or Math.NET gives up.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void RaiseEigenvalues(Span<T> x, int order, double root)
    {
        double[] symmetric = Of(x, order);
        if (Decompose([.. symmetric], order) is not (double[] values, double[] vectors, int exponent))
        {
            x.Fill(T.NaN);
            return;
        }

        if (root == 0 && values[0] >= 0)
        {
            Scalar.Narrow(symmetric, x);
            return;
        }

        // Halfway to the scale of the entries there is room both for a sum of huge ones and for their reciprocals.
        int unit = Math.Max(exponent, Math.ILogB(root)) / 2;
        root = Math.ScaleB(root, -unit);
        for (int k = 0; k < order; k++)
        {
            double half = Math.ScaleB(values[k], exponent - unit - 1), larger = Math.Abs(half) + double.Hypot(half, root);
            values[k] = half >= 0 ? larger : root / larger * root;
        }

        for (int i = 0; i < order; i++)
        {
            Span<double> row = symmetric.AsSpan(0, i + 1);
            row.Clear();
            for (int k = 0; k < order; k++)
            {
                if (values[k] != 0)
                {
                    Vectors<double>.AddScaled(row, values[k] * vectors[(k * order) + i], vectors.AsSpan(k * order, order), row);
                }
            }

            for (int j = 0; j <= i; j++)
            {
                x[(i * order) + j] = x[(j * order) + i] = Scalar.From<T>(Math.ScaleB(row[j], unit));
            }
        }
    }

    /// <summary>log det of sign·(X + X′)/2, or −∞ if that is not positive definite. The units of the rows do not matter.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double LogDeterminant(ReadOnlySpan<T> x, int order, int sign)
    {
        double[] factor = Of(x, order);
        double sum = 0;
        for (int i = 0; i < order; i++)
        {
            Span<double> row = factor.AsSpan(i * order, i + 1);
            for (int j = 0; j < i; j++)
            {
                row[j] = ((sign * row[j]) - Vectors<double>.Dot(row[..j], factor.AsSpan(j * order, j))) / factor[(j * order) + j];
            }

            double pivot = (sign * row[i]) - Vectors<double>.Dot(row[..i], row);
            if (!(pivot > 0 && double.IsFinite(pivot)))
            {
                return x.Contains(T.NaN) ? double.NaN : double.NegativeInfinity;
            }

            (row[i], sum) = (Math.Sqrt(pivot), sum + Math.Log(pivot));
        }

        return sum;
    }

    [MethodImpl(LaneLoop.Hot)]
    private static double[] Of(ReadOnlySpan<T> x, int order)
    {
        var symmetric = new double[x.Length];
        for (int i = 0; i < order; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double a = x[(i * order) + j].Widen(), b = x[(j * order) + i].Widen();
                symmetric[(i * order) + j] = symmetric[(j * order) + i] = a == b ? a : (a / 2) + (b / 2);
            }
        }

        return symmetric;
    }

    // The eigenvalues in rising order and in units of 2^Exponent, and their vectors one after the other.
    private static (double[] Values, double[] Vectors, int Exponent)? Decompose(double[] symmetric, int order)
    {
        if (!Vectors<double>.IsFinite(symmetric))
        {
            return null;
        }

        try
        {
            int exponent = SingularValues.Normalize(symmetric);
            var evd = CreateMatrix.Dense(order, order, symmetric).Evd(Symmetricity.Symmetric);
            return (evd.D.Diagonal().ToArray(), evd.EigenVectors.ToColumnMajorArray(), exponent);
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }
}
