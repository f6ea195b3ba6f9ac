namespace Spingarn;

/// <summary>Takes the proxes again with other steps, in the two cases where an iterate has no scale to hold its rounding against.</summary>
internal sealed class ProxRecheck<T>(StackedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] weights = model.NewRows();
    private readonly double[] points = model.NewRows();
    private readonly double[] multipliers = model.NewRows();

    /// <summary>Whether each penalty that shows no slope is at its minimum. Under too short a step, any slope rounds to zero.</summary>
    public bool ConfirmsFlat(StackedIterate<T> iterate)
    {
        bool holds = true;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            if (holds && !block.IsConstraint && !block.Of(iterate.S).ContainsAnyExcept(0))
            {
                Vectors<double>.Scale(Scalar.Epsilon<T>() * Math.Sqrt(Scalar.Epsilon<T>()), block.Of(iterate.Weights), block.Of(weights));
                block.Of(iterate.Z).CopyTo(block.Of(points));
                holds = model.Blocks.ResolveOther(block, weights, points, multipliers) && HasStayed(block, iterate.Z);
            }
        }

        return holds;
    }

    /// <summary>
    /// Whether the points of an iterate at the origin are mere rounding. A long step's rounding could also hide a small set.
    /// So they must shrink with the step, or be nothing beside the far side of their set.
    /// </summary>
    public bool ConfirmsOrigin(StackedIterate<T> iterate)
    {
        double rounding = StopRules.FewRoundings * Scalar.Epsilon<T>();
        bool holds = true;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            if (holds && !block.IsBox && block.Of(iterate.Z).ContainsAnyExcept(0))
            {
                holds = Resolve(block, iterate, Scalar.Epsilon<T>(), side: 1)
                    && Vectors<double>.Distance(block.Of(multipliers), block.Of(iterate.S))
                        <= rounding * Vectors<double>.Norm(block.Of(iterate.S));
                holds = holds || (block.IsConstraint && Resolve(block, iterate, 1, side: -1)
                    && Vectors<double>.Norm(block.Of(iterate.Z)) <= rounding * Vectors<double>.Norm(block.Of(points)));
            }
        }

        return holds;
    }

    // The rounding of a separable prox does not pass from one coordinate to another.
    private bool HasStayed(in Block<T> block, double[] z)
    {
        double norm = Vectors<double>.Norm(block.Of(z));
        bool hasStayed = true;
        for (int i = block.Offset; i < block.End; i++)
        {
            hasStayed &= Math.Abs(points[i] - z[i]) <= Scalar.Cancellation<T>() * (block.IsSeparable ? Math.Abs(z[i]) : norm);
        }

        return hasStayed;
    }

    // The prox at ±step·s, with the iterate's steps times a factor.
    private bool Resolve(in Block<T> block, StackedIterate<T> iterate, double factor, double side)
    {
        for (int i = block.Offset; i < block.End; i++)
        {
            weights[i] = iterate.Weights[i] / factor;
            points[i] = side * iterate.S[i] / weights[i];
        }

        return model.Blocks.ResolveOther(block, weights, points, multipliers);
    }
}
