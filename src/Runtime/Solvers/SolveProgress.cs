namespace Spingarn;

/// <summary>Where a running solve has got to. The figures mean what those of <see cref="SolveResult"/> mean.</summary>
public readonly record struct SolveProgress
{
    /// <summary>The iterations so far.</summary>
    public int Iterations { get; init; }

    /// <summary>The objective at the present point, without the constraints.</summary>
    public double Objective { get; init; }

    /// <inheritdoc cref="SolveResult.Stationarity"/>
    public double Stationarity { get; init; }

    /// <inheritdoc cref="SolveResult.Consensus"/>
    public double Consensus { get; init; }

    /// <inheritdoc cref="SolveResult.Epsilon"/>
    public double Epsilon { get; init; }

    /// <summary>The figures in one line.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"Iteration {Iterations}: objective {Objective:G10}, {Residuals.Format(Stationarity, Consensus, Epsilon)}");
}
