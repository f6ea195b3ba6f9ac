namespace Spingarn;

/// <summary>
/// Tests whether a point x lies between constraints that cannot meet. Projecting it gives each set a point and a normal,
/// from which an <see cref="InfeasibilityProof{T}"/> starts.
/// </summary>
internal sealed class InfeasibilityTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] projection = new T[evaluator.Dimension];
    private readonly double[] point = new double[evaluator.Dimension];
    private readonly double[] normal = new double[evaluator.Dimension];
    private InfeasibilityProof<T>? prepared;

    /// <inheritdoc cref="InfeasibilityProof{T}.Radius"/>
    public double Radius => Proof.Radius;

    private InfeasibilityProof<T> Proof => prepared ??= new(evaluator);

    /// <summary>Takes the memory that the present terms need, if there are sets that can miss each other.</summary>
    public void Reserve()
    {
        if (evaluator.Terms.ConstraintCount > 1)
        {
            Proof.Start(probes: false);
        }
    }

    /// <summary>Why x proves nothing, or null if it is a witness. After <see cref="Reserve"/> it allocates nothing.</summary>
    public string? Refute(ReadOnlySpan<T> x)
    {
        string? reason = Refute(x, probes: false);
        return reason is not null && Proof.IsWorthProbing ? Refute(x, probes: true) : reason;
    }

    private string? Refute(ReadOnlySpan<T> x, bool probes)
    {
        Proof.Start(probes);
        double violation = evaluator.Violation(x), lever = InfeasibilityProof<T>.Leverage * (Vectors<T>.Norm(x) + violation);
        ReadOnlySpan<Part<IProxFunction<T>>> parts = evaluator.Terms.ProxParts;
        for (int k = 0; k < parts.Length; k++)
        {
            if (!parts[k].Function.IsConstraint)
            {
                continue;
            }

            // A set that x all but touches is left out, which is always sound.
            parts[k].Function.Prox(x, T.One, projection, evaluator.Scratch);
            if (Vectors<T>.Distance(x, projection) > Math.Sqrt(Scalar.Epsilon<T>()) * violation)
            {
                Scalar.Widen<T>(projection, point);
                Scalar.Widen(x, normal);
                Vectors<double>.AddScaled(normal, -1, point, normal);
                Proof.Planes.Add(parts[k].Function, k * x.Length, point, normal, lever);
            }
        }

        return Proof.Refute(x);
    }
}
