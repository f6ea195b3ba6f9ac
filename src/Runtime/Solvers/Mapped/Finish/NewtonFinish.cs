namespace Spingarn;

/// <summary>
/// The exact finish for separable φ: proximal point steps on x and the multipliers together,
/// each solved on its active set by an <see cref="Envelope{T}"/>. The steps grow until one is as good as an exact solve, and
/// yet stay finite, which is what copes with a singular P and dependent rows.
/// </summary>
internal sealed class NewtonFinish<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The condition number of a step's system, beyond which its solve has too few digits left.
    private const double MostRatio = 1e12;
    private const double FirstPenalty = 100;
    private const double FirstDamping = 1e-4;
    private const double Growth = 10;
    private const int MostStepsToSettle = 200;

    private readonly double[] center = model.NewColumns();
    private double rho;
    private double penalty;
    private double damping;
    private double otherPenalty;
    private Verdict last;
    private int steps;

    public Envelope<T> Envelope { get; } = new(model);

    public double[] X { get; } = model.NewColumns();

    public double[] Y { get; } = model.NewRows();

    /// <summary>The backward error of its last result.</summary>
    public double Error => last.Error;

    /// <summary>About how many multiply-adds a step takes.</summary>
    public double Cost { get; } = (model.Changing.Rest is null ? 0 : 5.0 * model.Dimension * (model.Dimension + model.Blocks.Rows))
        + model.Changing.FactorCost + model.Changing.SolveCost + (4 * model.Blocks.Map.Cost) + (2 * model.Smooth.Hessian.Cost) + (20.0 * model.Blocks.Rows);

    /// <summary>Starts from a point of the ordinary steps, whose weights have the common factor rho.</summary>
    public void Start(double[] x, double[] y, double rho, in Verdict verdict, bool keepsSteps)
    {
        x.AsSpan().CopyTo(X);
        y.AsSpan().CopyTo(Y);
        (penalty, damping) = keepsSteps ? (penalty, damping) : (FirstPenalty * rho, FirstDamping * rho);
        (this.rho, last, otherPenalty) = (rho, verdict, keepsSteps ? otherPenalty : 10 * rho);
        Recenter();
    }

    /// <summary>One Newton step. After one that settled, judge X and Y and call <see cref="Adapt"/>.</summary>
    public NewtonOutcome Advance()
    {
        Weigh();
        NewtonOutcome outcome = Envelope.Step(X, center, Y, hasObjective: true);
        if (outcome == NewtonOutcome.Failed || !Envelope.IsSeparable)
        {
            return NewtonOutcome.Failed;
        }

        if (outcome == NewtonOutcome.Settled)
        {
            Envelope.Forces.AsSpan().CopyTo(Y);
        }

        return ++steps < MostStepsToSettle ? outcome : NewtonOutcome.Settled;
    }

    /// <summary>Lengthens the step of whichever residual did not fall fast.</summary>
    public void Adapt(in Verdict verdict, double tolerance)
    {
        penalty *= verdict.Primal > 0.01 * last.Primal && verdict.Primal > 1e-15 ? Growth : 1;
        damping /= verdict.Dual > 0.01 * last.Dual && verdict.Dual > 1e-15 ? Growth : 1;
        double lean = verdict.Primal > 10 * verdict.Dual ? 1 : verdict.Dual > 10 * verdict.Primal ? 0 : 0.5, excess = Math.Max(1, penalty / damping / MostRatio);
        penalty = Math.Clamp(penalty / Math.Pow(excess, 1 - lean), rho, MostRatio * rho);
        damping = Math.Max(damping, penalty / MostRatio);

        // A prox other than a box's gives s only to the rounding of its point times its weight.
        double force = 0, size = 0;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            for (int i = block.Offset; i < block.Offset + block.Length && !block.IsBox; i++)
            {
                double root = Math.Sqrt(model.Scaling.Shape[i]);
                (force, size) = (Math.Max(force, Math.Abs(Y[i]) / root), Math.Max(size, Math.Abs(Envelope.Points[i]) * root));
            }
        }

        otherPenalty = force > 0 && size > 0 ? Math.Clamp(0.01 * tolerance / Scalar.Epsilon<T>(), 10, 1e5) * force / size : otherPenalty;
        last = verdict;
        Recenter();
    }

    private void Recenter()
    {
        X.AsSpan().CopyTo(center);
        steps = 0;
    }

    // At every step, because the search for a witness borrows the envelope.
    private void Weigh()
    {
        Envelope.Weights.AsSpan().Fill(1);
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            Vectors<double>.Scale(block.IsBox ? penalty : Math.Min(penalty, otherPenalty), block.Of(model.Scaling.Shape), block.Of(Envelope.Weights));
        }

        Vectors<double>.Multiply(model.Scaling.InverseUnits, model.Scaling.InverseUnits, Envelope.Damping);
        Vectors<double>.Scale(damping, Envelope.Damping, Envelope.Damping);
    }
}
