namespace Spingarn;

/// <summary>The Hessian of Σ weight[j]·x[j]²/2, for weights that change in place.</summary>
internal sealed class DiagonalHessian<T>(Coefficients<T> weights, int order) : HessianMap<T>(order)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Solvers know a matrix by its identity, so new weights get a new one. Threads that race build equal ones.
    private SparseMatrix? listed;
    private ColumnMatrix<T>? dense;

    public override SparseMatrix Entries => Matrix(Weights);

    public override (ColumnMatrix<T> Matrix, double Factor) Dense
    {
        get
        {
            ColumnMatrix<T> matrix = dense ??= new(Rows, Rows);
            for (int j = 0; j < Rows; j++)
            {
                matrix.Column(j)[j] = weights[j];
            }

            return (matrix, 1);
        }
    }

    public override double LeastEigenvalue => System.Numerics.Tensors.TensorPrimitives.Min(Weights).Widen();

    private ReadOnlySpan<T> Weights => weights.Values[..Rows];

    /// <summary>Adds the weights to a diagonal.</summary>
    public static void AddTo(Coefficients<T> weights, Span<T> diagonal) => LaneLoop.Map(new Added(weights), diagonal, diagonal, diagonal);

    /// <summary>A multiple of the identity if the weights are equal, and otherwise a map, which is kept and follows their changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Weight, ILinearMap<T>? Matrix) Of(Coefficients<T> weights, int? dimension, ref DiagonalHessian<T>? kept) =>
        dimension is int n && !weights.IsSingle && !weights.AreEqual(n) ? (1, kept ??= new(weights, n)) : (weights[0].Widen(), null);

    [MethodImpl(LaneLoop.Hot)]
    private SparseMatrix Matrix(ReadOnlySpan<T> weights)
    {
        SparseMatrix? matrix = listed;
        for (int j = 0; j < weights.Length && matrix is not null; j++)
        {
            matrix = matrix.At(j, j) == weights[j].Widen() ? matrix : null;
        }

        if (matrix is null)
        {
            var builder = new SparseBuilder(weights.Length, weights.Length);
            for (int j = 0; j < weights.Length; j++)
            {
                builder.Add(j, weights[j].Widen());
                builder.EndRow();
            }

            listed = matrix = builder.Build();
        }

        return matrix;
    }

    private readonly struct Added(Coefficients<T> weights) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => a + weights.Load<TLanes>(j);
    }
}
