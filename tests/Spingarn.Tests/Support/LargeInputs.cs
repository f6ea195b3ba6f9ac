namespace Spingarn.Tests.Support;

/// <summary>Problems that are quick to state and slow to set up.</summary>
internal static class LargeInputs
{
    /// <summary>A square matrix with so many Gaussian entries in each row, in random places. Its factor fills in, in any order.</summary>
    public static (int Row, int Column, double Value)[] RandomRows(int n, int perRow)
    {
        var random = new Random(n);
        return [.. Enumerable.Range(0, n * perRow).Select(k => (k / perRow, random.Next(n), MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1)))];
    }

    /// <summary>The entries of B′B, for a B with three random entries a row.</summary>
    public static (int Row, int Column, double Value)[] RandomGram(int n) =>
        [.. RandomRows(n, 3).Chunk(3).SelectMany(row => row.SelectMany(a => row.Select(b => (a.Column, b.Column, a.Value * b.Value))))];

    /// <summary>A matrix with 3 on the diagonal and −1 beside it.</summary>
    public static (int Row, int Column, double Value)[] Tridiagonal(int n) =>
        [.. Enumerable.Range(0, n).SelectMany(j => new[] { (j, j - 1, -1.0), (j, j, 3), (j, j + 1, -1) }).Where(entry => entry.Item2 >= 0 && entry.Item2 < n)];

    public static double[] Wave(int n) => [.. Enumerable.Range(1, n).Select(j => 5 * Math.Sin((double)j * j))];

    public static double[,] Dense(int rows, int columns)
    {
        var random = new Random(rows);
        var a = new double[rows, columns];
        for (int k = 0; k < a.Length; k++)
        {
            a[k / columns, k % columns] = random.NextDouble() - 0.5;
        }

        return a;
    }

    /// <summary>A tridiagonal cost, and bounds on a map with four random entries a row.</summary>
    public static Problem<double> SparseProgram(int n) => new Problem<double>(n)
        .AddSmooth(new Quadratic<double>(LinearMap.Sparse(n, n, Tridiagonal(n)), Wave(n)))
        .AddProx(new Box<double>(-1, 1), LinearMap.Sparse(n, n, RandomRows(n, 4)));

    /// <summary>The cost B′B, and bounds on the differences of x.</summary>
    public static Problem<double> GramProgram(int n) => new Problem<double>(n)
        .AddSmooth(new Quadratic<double>(LinearMap.Sparse(n, n, RandomGram(n)), Wave(n)))
        .AddProx(new Box<double>(-1, 1), LinearMap.Differences<double>(n));

    /// <summary>A lasso on a dense square matrix.</summary>
    public static Problem<double> DenseLasso(int n) => new Problem<double>(n)
        .AddSmooth(new LeastSquares<double>(Dense(n, n), Wave(n)))
        .AddProx(new L1Norm<double>(Math.Sqrt(n)));

    /// <summary>A projection onto bounds on a dense square map.</summary>
    public static Problem<double> DenseProgram(int n) => new Problem<double>(n)
        .AddSmooth(new SquaredDistance<double>(Wave(n)))
        .AddProx(new Box<double>(-1, 1), LinearMap.From(Dense(n, n)));

    /// <summary>The identity plus a sparse skew matrix, whose dense factors fill in.</summary>
    public static MonotoneOperator<double> SkewOperator(int n)
    {
        var m = MathNet.Numerics.LinearAlgebra.CreateMatrix.SparseOfIndexed(n, n, RandomRows(n, 4).DistinctBy(entry => (entry.Row, entry.Column)));
        return MonotoneOperator.Affine(m - m.Transpose() + MathNet.Numerics.LinearAlgebra.CreateMatrix.SparseIdentity<double>(n), Wave(n));
    }
}
