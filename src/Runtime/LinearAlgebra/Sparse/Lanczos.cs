namespace Spingarn;

/// <summary>
/// A symmetric matrix M, scaled to a unit diagonal and projected onto a Krylov subspace, where it is tridiagonal. The
/// eigenvalues of the projection lie within the spectrum of M and find its ends first, also after rounding has spoilt the
/// basis. So a fixed number of products can show that M is indefinite, though never that it is not.
/// </summary>
internal sealed class Lanczos
{
    // The error at an end of the spectrum falls at least as the square of the steps, here to about 1e-3 of its width.
    private const int MostSteps = 100;

    // A residual this short, beside a unit diagonal, is rounding: the subspace is invariant.
    private const double Breakdown = 1e-10;

    private readonly List<(double Diagonal, double Coupling)> rows = [];

    /// <summary>Projects a matrix whose diagonal is not negative.</summary>
    public Lanczos(SparseMatrix m)
    {
        int n = m.Rows;
        double[] scales = [.. Enumerable.Range(0, n).Select(j => m.At(j, j) is > 0 and double d ? 1 / Math.Sqrt(d) : 0)];
        double[] residual = [.. Enumerable.Range(0, n).Select(j => Irregular.At(j, 0) - 0.5)];
        double[] v = new double[n], previous = new double[n], scaled = new double[n];
        double length = Vectors<double>.Norm(residual);
        while (rows.Count < MostSteps && length > Breakdown)
        {
            double coupling = rows.Count == 0 ? 0 : length;
            (v, previous) = (previous, v);
            Vectors<double>.Scale(1 / length, residual, v);

            Vectors<double>.Multiply(scales, v, scaled);
            m.Multiply(scaled, residual);
            Vectors<double>.Multiply(scales, residual, residual);
            Vectors<double>.AddScaled(residual, -coupling, previous, residual);
            double diagonal = Vectors<double>.Dot(v, residual);
            Vectors<double>.AddScaled(residual, -diagonal, v, residual);

            rows.Add((diagonal, coupling));
            length = Vectors<double>.Norm(residual);
        }
    }

    /// <summary>Whether the projection plus shift·I is positive definite. If it is not, neither is M + shift·diag(M).</summary>
    public bool IsDefinite(double shift)
    {
        double pivot = 1;
        foreach ((double diagonal, double coupling) in rows)
        {
            pivot = diagonal + shift - (coupling * coupling / pivot);
            if (!(pivot > 0))
            {
                return false;
            }
        }

        return true;
    }
}
