namespace Spingarn;

/// <summary>
/// A maximal monotone operator T, known through its resolvent. <see cref="MonotoneOperator"/> makes the ready ones; derive
/// from this class for your own. Solvers on several threads may share one.
/// </summary>
/// <typeparam name="T">The scalar type, <see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class MonotoneOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Records the length of the operator's vectors, and what results and reports call it.</summary>
    protected MonotoneOperator(int dimension, string name)
    {
        Scalar.RequireSupported<T>();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        ArgumentNullException.ThrowIfNull(name);
        Dimension = SizeLimits.Length<T>(dimension, name);
        Name = name;
    }

    /// <summary>The length of its vectors.</summary>
    public int Dimension { get; }

    /// <summary>What results and reports call it.</summary>
    public string Name { get; }

    /// <summary>
    /// A μ with ⟨v − v′, x − x′⟩ ≥ μ‖x − x′‖² throughout the graph. Algorithms 3 and 4 allow error only in ε, and a positive
    /// μ lets them turn an error r in the equation into ε = ‖r‖²/4μ. Without it they must refine r down to rounding.
    /// </summary>
    public virtual double StrongMonotonicity => 0;

    /// <summary>How much the operator magnifies the rounding of a point, beyond what its value shows.</summary>
    internal virtual double Gain => 0;

    /// <summary>A resolvent with a workspace of its own, for one solver.</summary>
    public abstract Resolvent<T> CreateResolvent();

    /// <summary>Whether (z − point)/step can stand for the value, and the larger ε at which it does.</summary>
    internal virtual bool TryCloseEquation(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> point, ReadOnlySpan<T> value, ref double epsilon)
    {
        double error = Math.Sqrt(ErrorTest<T>.Error(z, step, point, value, 0));
        if (error <= ErrorTest<T>.Rounding(z, step, point, Gain))
        {
            return true;
        }

        // Split ⟨v′ − v, x′ − x⟩ between the enlargement and the strong monotonicity; at the best split the roots add.
        epsilon = Math.Pow(Math.Sqrt(epsilon) + (error / step.Widen() / Math.Sqrt(4 * StrongMonotonicity)), 2);
        return double.IsFinite(epsilon);
    }

    /// <summary>The least ε for which v ∈ T^ε(x), as far as the checker can tell.</summary>
    internal virtual double NeededEpsilon(T[] x, T[] v, double claimed, Enlargement<T> enlargement) =>
        enlargement.Trust($"{Name}: that the value belongs to the point, since only its resolvent is known");
}
