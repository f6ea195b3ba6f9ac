namespace Spingarn;

/// <summary>P, as a multiple of the identity plus fixed symmetric matrices and products A′A, whose weights may change.</summary>
/// <param name="order">The length of x.</param>
/// <param name="matrices">The symmetric matrices.</param>
/// <param name="roots">Each A.</param>
/// <param name="changing">
/// One of the matrices whose values may change before a <see cref="Refresh"/>, so that it must not be copied.
/// </param>
internal sealed class Hessian(int order, SparseMatrix[] matrices, LinearOperator[] roots, SparseMatrix? changing = null)
{
    private readonly LinearOperator[] products =
        Array.ConvertAll(matrices, matrix => matrix == changing ? matrix : DenseOperator.IfFaster(matrix));
    private readonly double[] product = Padded.New(order);
    private readonly double[] image = new double[roots.Length == 0 ? 0 : roots.Max(root => root.Rows)];

    /// <summary>Whether all entries are known.</summary>
    public bool IsStored => roots.Length == 0;

    public int Order => order;

    public SparseMatrix[] Matrices => matrices;

    /// <summary>Those of the matrices, and then those of the roots.</summary>
    public double[] Weights { get; } = new double[matrices.Length + roots.Length];

    public double Shift { get; set; }

    public double[] Diagonal { get; } = Padded.New(order);

    /// <summary>Changes whenever the weights do.</summary>
    public int Version { get; private set; }

    public double Cost => order + products.Sum(matrix => matrix.Cost) + roots.Sum(root => 2 * root.Cost);

    private bool IsDiagonal { get; } =
        roots.Length == 0 && Array.TrueForAll(matrices, matrix => matrix.Entries.All(entry => entry.Row == entry.Column));

    /// <summary>Takes in new weights.</summary>
    public void Refresh()
    {
        Version++;
        Diagonal.AsSpan(0, order).Fill(Shift);
        for (int k = 0; k < matrices.Length; k++)
        {
            for (int j = 0; j < order; j++)
            {
                Diagonal[j] += Weights[k] * matrices[k].At(j, j);
            }
        }

        for (int k = 0; k < roots.Length; k++)
        {
            Array.Fill(image, Math.Sqrt(Weights[matrices.Length + k]));
            roots[k].AddTransposed(image, Diagonal, Entrywise.Squared);
        }
    }

    /// <summary>result = P·x + c. The result may be c.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void MultiplyAdd(double[] x, double[] c, double[] result)
    {
        if (IsDiagonal)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(Diagonal, x, c, result);
            return;
        }

        Vectors<double>.AddScaled(c, Shift, x, result);
        for (int k = 0; k < products.Length; k++)
        {
            products[k].Multiply(x, product);
            Vectors<double>.AddScaled(result, Weights[k], product, result);
        }

        for (int k = 0; k < roots.Length; k++)
        {
            roots[k].Multiply(x, image);
            Vectors<double>.Scale(Weights[matrices.Length + k], image.AsSpan(0, roots[k].Rows), image);
            roots[k].AddTransposed(image, result);
        }
    }

    /// <summary>Adds P to a dense matrix.</summary>
    public void AddTo(Span<double> dense, int stride)
    {
        new HessianForm(Shift, null).AddTo(dense, order, stride);
        for (int k = 0; k < matrices.Length; k++)
        {
            new HessianForm(Weights[k], matrices[k]).AddTo(dense, order, stride);
        }
    }
}
