using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Solves with K = P + diag(damping) + A′·diag(weights)·A, which is the projection onto the subspace of all (x, A·x).</summary>
internal abstract class NormalSystem(Hessian hessian, int rows)
{
    // Beyond these a factor would take gigabytes or minutes, and conjugate gradients take over.
    private const double MostFactorEntries = 1e8;
    private const double MostFactorCost = 2e11;
    private const int LargestAlwaysDense = 32;

    // Up to this order the Hessian of terms that are not quadratic is measured for Newton steps.
    private const int LargestMeasured = 128;

    private int version = -1;

    /// <summary>About how many multiply-adds a change of weights takes.</summary>
    public abstract double FactorCost { get; }

    /// <summary>About how many a solve takes.</summary>
    public abstract double SolveCost { get; }

    /// <summary>A further dense part of P, column after column, if this system has one. Call <see cref="Forget"/> after changing it.</summary>
    public double[]? Rest { get; private init; }

    /// <summary>How many times it has been factored.</summary>
    public int Factorizations { get; private set; }

    protected Hessian Hessian => hessian;

    protected bool HasHessian { get; private set; }

    protected double[] Weights { get; } = Padded.New(rows);

    protected double[] Damping { get; } = Padded.New(hessian.Order);

    /// <summary>Two systems of the cheapest kind: one for weights that seldom change, and one for weights that often do.</summary>
    public static (NormalSystem Steady, NormalSystem Changing) Pair(Hessian hessian, LinearOperator map, SparseMatrix? entries, bool hasRest)
    {
        if (entries is not null && hessian.IsStored)
        {
            double n = hessian.Order, denseCost = DenseSystem.CostOf(entries);
            SparseLayout? layout = n <= (hasRest ? LargestMeasured : LargestAlwaysDense) || entries.Count + hessian.Matrices.Sum(matrix => (double)matrix.Count) >= n * n / 4 ? null : new(hessian, entries);
            if ((layout is null || denseCost <= layout.Pattern.FactorCost) && n * n <= MostFactorEntries && denseCost <= MostFactorCost)
            {
                return (new DenseSystem(hessian, entries, isSteady: true), new DenseSystem(hessian, entries, isSteady: false) { Rest = hasRest && n <= LargestMeasured ? new double[hessian.Order * hessian.Order] : null });
            }

            if (layout is { Pattern: { FactorEntries: <= (long)MostFactorEntries, FactorCost: <= MostFactorCost } })
            {
                return (new SparseSystem(hessian, layout), new SparseSystem(hessian, layout));
            }
        }

        return (new IterativeSystem(hessian, map), new IterativeSystem(hessian, map));
    }

    /// <summary>Takes the weights, and factors unless K is what it was. The damping must be positive.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Prepare(double[] weights, double[] damping, bool hasHessian = true)
    {
        if (version != hessian.Version || hasHessian != HasHessian || !AreSame(weights, Weights) || !AreSame(damping, Damping))
        {
            weights.AsSpan().CopyTo(Weights);
            damping.AsSpan().CopyTo(Damping);
            HasHessian = hasHessian;
            Factorizations++;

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
