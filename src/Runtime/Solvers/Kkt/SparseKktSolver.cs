namespace Spingarn;

/// <summary>Solves with K through a sparse factorization of the larger matrix that a <see cref="SparseLayout"/> describes.</summary>
internal sealed class SparseKktSolver(Hessian hessian, SparseLayout layout) : KktSolver(hessian, layout.Entries.Rows)
{
    private readonly SparseLdl ldl = new(layout.Pattern);

    public override LinearSolverKind Kind => LinearSolverKind.Sparse;

    public override double FactorCost => layout.Pattern.FactorCost + (4.0 * layout.Pattern.FactorEntries) + (4.0 * layout.Values.Length);

    public override double SolveCost => (2.0 * layout.Pattern.FactorEntries) + (6.0 * layout.Pattern.Order);

    public override void Solve(double[] b) => ldl.Solve(b.AsSpan(0, Hessian.Order));

    [MethodImpl(LaneLoop.Hot)]
    protected override void Factor()
    {
        int n = Hessian.Order;
        SparseMatrix a = layout.Entries;
        double[] values = layout.Values;
        Span<double> floors = layout.Floors.AsSpan(0, n);
        Regularization.AsSpan(0, n).CopyTo(floors);
        layout.Floors.AsSpan(n).Fill(1);
        for (int i = 0; i < a.Rows; i++)
        {
            if (a.ColumnsOf(i) is [int column])
            {
                floors[column] += Weights[i] * a.ValuesOf(i)[0] * a.ValuesOf(i)[0];
            }
        }

        Vectors<double>.AddScaled(floors, HasHessian ? 1 : 0, Hessian.Diagonal, values);
        values.AsSpan(n, layout.LongRows.Length).Fill(-1);
        int next = layout.Pattern.Order;
        for (int k = 0; k < Hessian.Matrices.Length; k++)
        {
            for (int row = 0; row < n; row++)
            {
                ReadOnlySpan<int> places = Hessian.Matrices[k].ColumnsOf(row);
                for (int l = 0; l < places.Length; l++)
                {
                    if (places[l] > row)
                    {
                        values[next++] = HasHessian ? Hessian.Weights[k] * Hessian.Matrices[k].ValuesOf(row)[l] : 0;
                    }
                }
            }
        }

        foreach (int row in layout.LongRows)
        {
            double root = Math.Sqrt(Weights[row]);
            foreach (double value in a.ValuesOf(row))
            {
                values[next++] = root * value;
            }
        }

        ldl.Factor(values, n, layout.Floors);
    }
}
