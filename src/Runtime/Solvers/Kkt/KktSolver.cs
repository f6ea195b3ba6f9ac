using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// Solves with K = P + diag(regularization) + A′·diag(weights)·A, which is the projection onto the subspace of all (x, A·x).
/// </summary>
internal abstract class KktSolver(Hessian hessian, int rows)
{
    // Beyond these a factor would take gigabytes or minutes, and conjugate gradients take over.
    private const double MostFactorEntries = 1e8;
    private const double MostFactorCost = 2e11;

    // Up to this order, or with this share of the entries, an ordering costs more than it can save.
    private const int LargestAlwaysDense = 32;
    private const double DenseShare = 0.25;

    // Up to this order the Hessian of terms that are not quadratic is measured for Newton steps.
    private const int LargestMeasured = 128;

    private int version = -1;

    public abstract LinearSolverKind Kind { get; }

    /// <summary>About how many multiply-adds a change of weights takes.</summary>
    public abstract double FactorCost { get; }

    /// <summary>About how many a solve takes.</summary>
    public abstract double SolveCost { get; }

    /// <summary>
    /// A further dense part of P, column after column, if this system has one. Call <see cref="Forget"/> after changing it.
    /// </summary>
    public double[]? Rest { get; private init; }

    /// <summary>How many times it has been factored.</summary>
    public int Factorizations { get; private set; }

    protected Hessian Hessian => hessian;

    protected bool HasHessian { get; private set; }

    protected double[] Weights { get; } = Padded.New(rows);

    protected double[] Regularization { get; } = Padded.New(hessian.Order);

    /// <summary>Two systems of the cheapest kind: one for weights that seldom change, and one for weights that often do.</summary>
    public static (KktSolver AdmmKkt, KktSolver NewtonKkt) Pair(Hessian hessian, LinearOperator map, SparseMatrix? entries, bool hasRest)
    {
        if (entries is not null && hessian.IsStored)
        {
            double n = hessian.Order;
            double denseCost = DenseKktSolver.CostOf(entries);
            double entryCount = entries.Count + hessian.Matrices.Sum(matrix => (double)matrix.Count);
            bool isPlainlyDense = n <= (hasRest ? LargestMeasured : LargestAlwaysDense) || entryCount >= DenseShare * n * n;
            SparseLayout? layout = isPlainlyDense ? null : new(hessian, entries);
            bool isDenseCheaper = layout is null || denseCost <= layout.Pattern.FactorCost;
            if (isDenseCheaper && n * n <= MostFactorEntries && denseCost <= MostFactorCost)
            {
                double[]? rest = hasRest && n <= LargestMeasured ? new double[hessian.Order * hessian.Order] : null;
                var newton = new DenseKktSolver(hessian, entries, isSteady: false) { Rest = rest };
                return (new DenseKktSolver(hessian, entries, isSteady: true), newton);
            }

            if (layout is { Pattern: { FactorEntries: <= (long)MostFactorEntries, FactorCost: <= MostFactorCost } })
            {
                return (new SparseKktSolver(hessian, layout), new SparseKktSolver(hessian, layout));
            }
        }

        return (new ConjugateGradientSolver(hessian, map), new ConjugateGradientSolver(hessian, map));
    }

    /// <summary>Takes the weights, and factors unless K is what it was. The regularization must be positive.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Prepare(double[] weights, double[] regularization, bool hasHessian = true)
    {
        bool hasSameHessian = version == hessian.Version && hasHessian == HasHessian;
        if (!hasSameHessian || !AreSame(weights, Weights) || !AreSame(regularization, Regularization))
        {
            weights.AsSpan().CopyTo(Weights);
            regularization.AsSpan().CopyTo(Regularization);
            HasHessian = hasHessian;
            Factorizations += Kind == LinearSolverKind.ConjugateGradient ? 0 : 1;

            // An interruption leaves no factor.
            Forget();
            Factor();
            version = hessian.Version;
        }
    }

    /// <summary>Says that the map or the rest may have changed.</summary>
    public void Forget() => version = -1;

    /// <summary>Overwrites a padded b with K⁻¹·b.</summary>
    public abstract void Solve(double[] b);

    protected abstract void Factor();

    private static bool AreSame(double[] a, double[] b) => MemoryMarshal.AsBytes<double>(a).SequenceEqual(MemoryMarshal.AsBytes<double>(b));
}
