namespace Spingarn;

/// <summary>F + ∂φ, for a monotone and Lipschitz F.</summary>
internal sealed class LipschitzOperator<T> : MonotoneOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MapMethod<T> map;
    private readonly IProxFunction<T>? phi;

    public LipschitzOperator(int dimension, MapMethod<T> map, double lipschitz, IProxFunction<T>? phi, double strongMonotonicity, string name)
        : base(dimension, name)
    {
        (this.map, this.phi) = (map ?? throw new ArgumentNullException(nameof(map)), phi);
        Require.Length(phi?.Dimension ?? dimension, dimension, name, "prox");
        Gain = lipschitz > 0 && double.IsFinite(lipschitz) ? lipschitz : throw Require.Invalid(name, nameof(lipschitz), nameof(lipschitz), lipschitz, "finite and positive");
        StrongMonotonicity = Require.NonNegative<double>(strongMonotonicity, name);
    }

    public override double StrongMonotonicity { get; }

    internal override double Gain { get; }

    public override Resolvent<T> CreateResolvent() => new Tseng(this);

    /// <summary>The resolvent whose one attempt is a step of Korpelevich's method.</summary>
    public Resolvent<T> CreateExtragradient() => new Korpelevich(this);

    internal override double NeededEpsilon(T[] x, T[] v, double claimed, Enlargement<T> enlargement)
    {
        var image = new T[Dimension];
        map(x, image);
        return phi is not null ? Backward<T>.NeededEpsilon(phi, x, v, image, Gain, claimed, enlargement, Name)
            : enlargement.OfAffine(x, v, image, Gain * Vectors<T>.Norm(x), claimed, () => null, share: 0.25)
                ?? (Enlargement<T>.OfStronglyMonotone(v, image, StrongMonotonicity, claimed) is double needed
                    ? needed + enlargement.Trust($"{Name}: its constant of strong monotonicity")
                    : enlargement.Trust($"{Name}: that the value is in the ε-enlargement, since the map is only known as code"));
    }

    // One step of Tseng's method meets the error test when λL ≤ σ. Further attempts run his method on the resolvent's own
    // problem, 0 ∈ λF(x) + (x − z + λ∂φ(x)), which is strongly monotone, so any λ will do.
    private sealed class Tseng(LipschitzOperator<T> owner) : Resolvent<T>
    {
        private readonly Backward<T> backward = new(owner.phi, owner.Dimension);
        private readonly AlignedBuffer<T> rows = new(4, owner.Dimension);

        public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
        {
            Span<T> from = rows[0], before = rows[1], after = rows[2], input = rows[3];
            if (attempt == 0)
            {
                guess.CopyTo(from);
            }

            // The inner step is 1/damping, which is infinite at the first attempt if that has a chance.
            double stiffness = step.Widen() * owner.Gain;
            T damping = Scalar.From<T>(attempt == 0 && stiffness < 1 ? 0 : stiffness / 0.9), share = T.One / (T.One + damping);
            owner.map(from, before);
            Vectors<T>.AddScaled(z, -step, before, input);
            Vectors<T>.AddScaled(input, damping, from, input);
            Vectors<T>.Scale(share, input, input);
            backward.Step(input, step * share, point, value);
            owner.map(point, after);
            Vectors<T>.AddScaled(value, T.One, after, value);

            Vectors<T>.AddScaled(before, T.NegativeOne, after, input);
            Vectors<T>.AddScaled(point, T.IsZero(damping) ? T.Zero : step / damping, input, from);
            return 0;
        }
    }

    // The second prox gives q ∈ ∂φ(z₊), which is an ε-subgradient at x̃, and z − λ(F(x̃) + q) is z₊.
    private sealed class Korpelevich(LipschitzOperator<T> owner) : Resolvent<T>
    {
        private readonly Backward<T> backward = new(owner.phi, owner.Dimension);
        private readonly AlignedBuffer<T> rows = new(4, owner.Dimension);

        public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
        {
            if (attempt > 0)
            {
                return null;
            }

            Span<T> image = rows[0], input = rows[1], next = rows[2], first = rows[3];
            owner.map(z, image);
            Vectors<T>.AddScaled(z, -step, image, input);
            backward.Step(input, step, point, first);
            owner.map(point, image);
            Vectors<T>.AddScaled(z, -step, image, input);
            backward.Step(input, step, next, value);

            // ε = φ(x̃) − φ(z₊) − ⟨q, x̃ − z₊⟩ cancels near the solution. With p ∈ ∂φ(x̃) from the first prox, ⟨p − q, x̃ − z₊⟩
            // bounds it, does not cancel, and is what the proof of the error test uses.
            Vectors<T>.AddScaled(first, T.NegativeOne, value, first);
            Vectors<T>.AddScaled(point, T.NegativeOne, next, next);
            Vectors<T>.AddScaled(value, T.One, image, value);
            return Math.Max(0, Vectors<T>.Dot(first, next));
        }
    }
}
