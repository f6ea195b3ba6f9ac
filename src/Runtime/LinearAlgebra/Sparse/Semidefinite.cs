namespace Spingarn;

/// <summary>Tests a symmetric matrix of any size by factoring it.</summary>
internal static class Semidefinite
{
    /// <summary>As <see cref="Spectrum.IsDefinite"/>: whether M + shift·diag(M) is positive definite where its diagonal is positive, and zero elsewhere.</summary>
    public static bool Holds(SparseMatrix m, double shift)
    {
        int n = m.Rows;
        double[] roots = [.. Enumerable.Range(0, n).Select(j => Math.Sqrt(m.At(j, j)))];
        (int Row, int Column, double Value)[] unit =
        [
            .. Enumerable.Range(0, n).Select(j => (j, j, double.IsNaN(roots[j]) ? double.NaN : 1 + shift)),
            .. m.Entries.Where(entry => entry.Column > entry.Row).Select(entry => (entry.Row, entry.Column, entry.Value / roots[entry.Row] / roots[entry.Column])),
        ];
        if (!Array.TrueForAll(unit, entry => double.IsFinite(entry.Value)))
        {
            return false;
        }

        if (m.Count > (double)n * n / 4)
        {
            var dense = new DenseCholesky(n);
            Array.ForEach(unit, entry => dense.Matrix[(entry.Row * dense.Stride) + entry.Column] = entry.Value);
            return dense.Factor() > 0;
        }

        var pattern = new SparsePattern(n, Array.ConvertAll(unit, entry => entry.Row), Array.ConvertAll(unit, entry => entry.Column));
        return new SparseLdl(pattern).Factor(Array.ConvertAll(unit, entry => entry.Value), n, [.. Enumerable.Repeat(Scalar.Epsilon<double>(), n)]) == 0;
    }
}
