namespace Spingarn;

/// <summary>Takes the proxes again with other steps, in the two cases where a reading has no scale to hold its rounding against.</summary>
internal sealed class SecondOpinion<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] weights = model.NewRows();
    private readonly double[] points = model.NewRows();
    private readonly double[] forces = model.NewRows();

    /// <summary>Whether each penalty that shows no slope is at its minimum. Under too short a step, any slope rounds to zero.</summary>
    public bool ConfirmsFlat(Reading<T> reading)
    {
        bool holds = true;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            if (holds && !block.IsConstraint && !block.Of(reading.S).ContainsAnyExcept(0))
            {
                Vectors<double>.Scale(Scalar.Epsilon<T>() * Math.Sqrt(Scalar.Epsilon<T>()), block.Of(reading.Weights), block.Of(weights));
                block.Of(reading.Z).CopyTo(block.Of(points));
                holds = model.Blocks.ResolveOther(block, weights, points, forces)
                    && Vectors<double>.Distance(block.Of(points), block.Of(reading.Z)) <= Scalar.Cancellation<T>() * Vectors<double>.Norm(block.Of(reading.Z));
            }
        }

        return holds;
    }

    /// <summary>
    /// Whether the points of a reading at the origin are mere rounding. A long step's rounding could also hide a small set.
    /// So they must shrink with the step, or be nothing beside the far side of their set.
    /// </summary>
    public bool ConfirmsOrigin(Reading<T> reading)
    {
        double rounding = 16 * Scalar.Epsilon<T>();
        bool holds = true;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            if (holds && !block.IsBox && block.Of(reading.Z).ContainsAnyExcept(0))
            {
                holds = Resolve(block, reading, Scalar.Epsilon<T>(), side: 1)
                    && Vectors<double>.Distance(block.Of(forces), block.Of(reading.S)) <= rounding * Vectors<double>.Norm(block.Of(reading.S));
                holds = holds || (block.IsConstraint && Resolve(block, reading, 1, side: -1)
                    && Vectors<double>.Norm(block.Of(reading.Z)) <= rounding * Vectors<double>.Norm(block.Of(points)));
            }
        }

        return holds;
    }

    // The prox at ±step·s, with the reading's steps times a factor.
    private bool Resolve(in Block<T> block, Reading<T> reading, double factor, double side)
    {
        for (int i = block.Offset; i < block.Offset + block.Length; i++)
        {
            weights[i] = reading.Weights[i] / factor;
            points[i] = side * reading.S[i] / weights[i];
        }

        return model.Blocks.ResolveOther(block, weights, points, forces);
    }
}
