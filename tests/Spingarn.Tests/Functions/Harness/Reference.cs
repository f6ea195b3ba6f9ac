namespace Spingarn.Tests.Functions;

/// <summary>A function as a textbook has it: slow, in double, and by other algorithms than the runtime's.</summary>
internal sealed partial record Reference
{
    /// <summary>The value. That of a constraint is zero: it is asked only on its set.</summary>
    public Func<double[], double> Value { get; init; } = _ => 0;

    public Func<double[], double[]>? Gradient { get; init; }

    public Func<double>? Lipschitz { get; init; }

    /// <summary>The prox of a point, with a step for each coordinate.</summary>
    public Func<double[], double[], double[]>? Prox { get; init; }

    /// <summary>The prox of the conjugate at a point, with one step, worked out from the conjugate itself.</summary>
    public Func<double[], double, double[]>? ConjugateProx { get; init; }

    /// <summary>How many times the usual rounding a comparison with this reference allows, where a long computation needs more.</summary>
    public double Slack { get; init; } = 1;

    /// <summary>How far the Lipschitz constant may be above the least one, relatively, beyond the usual.</summary>
    public double LipschitzSlack { get; init; }

    /// <summary>The largest entries at which the true values are still numbers of both precisions.</summary>
    public double Reach { get; init; } = double.PositiveInfinity;

    /// <summary>Whether an evaluation allocates, which its documentation must say.</summary>
    public bool Allocates { get; init; }
}
