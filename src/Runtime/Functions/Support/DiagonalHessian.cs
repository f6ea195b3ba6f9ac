namespace Spingarn;

/// <summary>The Hessian of Σ weight[j]·x[j]²/2, for weights that change in place.</summary>
internal struct DiagonalHessian<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Solvers know a matrix by its identity, so new weights get a new one. Threads that race build equal ones.
    private SparseMatrix? listed;

    /// <summary>Adds the weights to a diagonal.</summary>
    public static void AddTo(Coefficients<T> weights, Span<T> diagonal) => LaneLoop.Map(new Added(weights), diagonal, diagonal, diagonal);

    /// <summary>A multiple of the identity if the weights are equal. Otherwise a matrix, which is allocated anew after they change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HessianForm Of(Coefficients<T> weights, int? dimension) =>
        dimension is int n && !weights.IsSingle && !weights.AreEqual(n) ? new(1, Matrix(weights.Values[..n])) : new(weights[0].Widen(), null);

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
