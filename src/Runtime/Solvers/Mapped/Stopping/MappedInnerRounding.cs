namespace Spingarn;

/// <summary>The test of <see cref="InnerRounding{T}"/>, with rows in the place of points.</summary>
internal sealed class MappedInnerRounding<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows = new(4, Math.Max(model.Dimension, model.Evaluator.Terms.MostRows));
    private readonly double[] ofRows = model.NewRows();
    private readonly double[] floor = model.NewColumns();

    /// <summary>Whether the rounding inside the functions is small beside the forces on each coordinate.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool IsResolved(Reading<T> reading, SolveOptions options, double size)
    {
        if (!Measure(reading, out double innerForce))
        {
            return true;
        }

        if (options.StationarityTolerance is double rho)
        {
            return Vectors<double>.Norm(floor) <= rho;
        }

        double tolerance = options.RelativeTolerance<T>(), idleForce = Math.Max(innerForce, Math.Max(Vectors<double>.LargestMagnitude(reading.Gradient), Vectors<double>.LargestMagnitude(reading.Force)));
        for (int j = 0; j < model.Dimension; j++)
        {
            double felt = Math.Abs(reading.Gradient[j]) + Math.Sqrt(model.Curvature[j] * size);
            if (!(floor[j] <= tolerance * (reading.Force[j] + (felt > 0 ? felt : idleForce))))
            {
                return false;
            }
        }

        return true;
    }

    private bool Measure(Reading<T> reading, out double innerForce)
    {
        innerForce = 0;
        bool any = false;
        Array.Clear(ofRows);
        Array.Clear(floor);
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            Span<T> lengths = rows[0][..block.Length], forces = rows[1][..block.Length], point = rows[2][..block.Length];
            if (block.IsBox || !block.Function.InnerSizes(lengths, forces))
            {
                continue;
            }

            Span<double> weights = block.Of(reading.Weights), z = block.Of(reading.Z);
            Scalar.Narrow(z, point);
            if (Vectors<T>.Norm(forces) == 0
                && InnerRounding<T>.IsFlat(block.Function, point, lengths, 1 / System.Numerics.Tensors.TensorPrimitives.Min<double>(weights), rows[1][..block.Length], rows[3][..block.Length], model.Evaluator.Scratch))
            {
                continue;
            }

            any = block.Function.InnerSizes(lengths, forces);
            innerForce = Math.Max(innerForce, Vectors<T>.LargestMagnitude(forces));
            for (int i = 0; i < block.Length; i++)
            {
                ofRows[block.Offset + i] = Scalar.Epsilon<T>() * ((Math.Max(0, lengths[i].Widen() - Math.Abs(z[i])) * weights[i]) + forces[i].Widen());
            }
        }

        if (any)
        {
            model.Blocks.Map.AddTransposed(ofRows, floor, Entrywise.Absolute);
        }

        foreach (ref readonly Part<ISmoothFunction<T>> part in model.Evaluator.Terms.SmoothParts)
        {
            Span<T> forces = rows[0][..(part.Coordinates?.Length ?? model.Dimension)];
            double share = (part.Local as IRoundedGradient<T>)?.GradientSizes(forces, rows[1][..forces.Length]) ?? 0;
            any |= share > 0;
            for (int k = 0; k < forces.Length && share > 0; k++)
            {
                int j = part.Coordinates?[k] ?? k;
                floor[j] += Scalar.Epsilon<T>() * ((share * Math.Abs(reading.X[j])) + forces[k].Widen());
            }
        }

        return any;
    }
}
