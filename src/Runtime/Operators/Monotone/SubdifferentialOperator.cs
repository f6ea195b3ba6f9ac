namespace Spingarn;

/// <summary>∇f + ∂φ.</summary>
internal sealed class SubdifferentialOperator<T> : MonotoneOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ISmoothFunction<T>? f;
    private readonly IProxFunction<T>? phi;
    private readonly Problem<T> problem;

    public SubdifferentialOperator(int dimension, ISmoothFunction<T>? f, IProxFunction<T>? phi, string name)
        : base(dimension, name)
    {
        (this.f, this.phi, problem) = (f, phi, new(dimension));
        problem = f is null ? problem : problem.AddSmooth(f, name);
        problem = phi is null ? problem : problem.AddProx(phi, name);
        _ = Evaluator<T>.Of(problem);
    }

    internal override double Gain => f?.Lipschitz ?? 0;

    public override Resolvent<T> CreateResolvent() => new ForwardBackward(this);

    internal override double NeededEpsilon(T[] x, T[] v, double claimed, Enlargement<T> enlargement)
    {
        if (f is null || phi is null)
        {
            return f is null ? enlargement.OfProx(phi!, x, v, claimed) : enlargement.OfSmooth(f, x, v, claimed, Name);
        }

        var gradient = new T[Dimension];
        f.Gradient(x, gradient, new T[f.ScratchLength(Dimension)]);
        return Backward<T>.NeededEpsilon(phi, x, v, gradient, Gain, claimed, enlargement, Name);
    }

    private sealed class ForwardBackward(SubdifferentialOperator<T> owner) : Resolvent<T>
    {
        private readonly Evaluator<T> evaluator = Evaluator<T>.Of(owner.problem);
        private readonly Backward<T> backward = new(owner.phi, owner.Dimension);
        private readonly AlignedBuffer<T> rows = new(3, owner.Dimension);
        private double curvature;

        // Proposition 4.7: the gradient at a base point is an ε-subgradient at x̃, and the equation holds exactly.
        public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
        {
            if (owner.f is not ISmoothFunction<T> f)
            {
                if (attempt == 0)
                {
                    backward.Step(z, step, point, value);
                }

                return attempt == 0 ? 0 : null;
            }

            Span<T> from = rows[0], gradient = rows[1], input = rows[2];
            if (attempt == 0)
            {
                guess.CopyTo(from);
                curvature = 0;
            }
            else
            {
                // A proximal gradient step on the resolvent's own problem, damped by the largest curvature met so far.
                T damping = Scalar.From<T>(step.Widen() * curvature), share = T.One / (T.One + damping);
                Vectors<T>.AddScaled(z, -step, gradient, input);
                Vectors<T>.AddScaled(input, damping, from, input);
                Vectors<T>.Scale(share, input, input);
                backward.Step(input, step * share, from, value);
            }

            double height = evaluator.Tangent(f, from, gradient);
            Vectors<T>.AddScaled(z, -step, gradient, input);
            backward.Step(input, step, point, value);
            Vectors<T>.AddScaled(value, T.One, gradient, value);
            Secant secant = evaluator.Compare(f, from, height, gradient, point);
            curvature = Math.Max(curvature, secant.SquaredLength > 0 ? Math.Min(secant.Bend / secant.SquaredLength, f.Lipschitz ?? double.MaxValue) : 0);
            return secant.Epsilon;
        }
    }
}
