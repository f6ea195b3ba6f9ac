namespace Spingarn;

/// <summary>
/// One evaluation of the accelerated iteration. From inputs v_i it takes x̃_i = prox(v_i), their mean x and g = Σ∇f(x).
/// With s_i = (v_i − x̃_i)/Λ and u = g + Σs_i, Algorithm 5's next inputs are x + Λ·d_i, where d_i = s_i − u/p.
/// </summary>
internal sealed class Trial<T, TLanes>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // The inputs v_i; then the sample for extrapolation: the scaled residuals e_i, and the target x, d_1, …, d_p.
    private AlignedBuffer<T> rows;
    private int groups;

    public Iterate<T> Iterate { get; } = new(dimension);

    /// <summary>Σf(x), unless all f are quadratic: the gradients then give its differences exactly.</summary>
    public double SmoothValue { get; set; }

    /// <summary>Σφ(x), when there is one group.</summary>
    public double Penalty { get; set; }

    /// <summary>The squared length of the next plain step in the norm of Λ⁻¹, divided by the scale.</summary>
    public double SquaredResidual { get; private set; }

    /// <summary>The scale of the steps that it was evaluated with.</summary>
    public double Scale { get; private set; }

    public ref T Sample => ref rows.Head(groups);

    public ref T Target => ref rows.Head(2 * groups);

    /// <summary>All of the target, with its padding.</summary>
    public Span<T> TargetRows => rows.Padded(2 * groups, groups + 1);

    public Span<T> Input(int group) => rows[group];

    public void Shape(int groups, int room, int primary)
    {
        this.groups = groups;
        rows = rows.AtLeast((3 * room) + 1, dimension);
        Iterate.Shape(groups, room, primary);
    }

    /// <summary>Makes the target of a first step from the base point and its gradient, with the last subgradients or none.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void TargetFromStart(bool keepsSubgradients)
    {
        nint stride = rows.Stride;
        ref T x = ref Iterate.Head(Iterate<T>.BaseRow);
        ref T g = ref Iterate.Head(Iterate<T>.GradientRow);
        ref T s = ref Iterate.Head(Iterate.SubgradientRow(0));
        ref T target = ref Target;
        TLanes share = TLanes.Broadcast(Scalar.From<T>(1.0 / groups));
        for (nint j = 0; j < stride; j += TLanes.Count)
        {
            TLanes sum = default;
            for (nint k = j; k < groups * stride; k += stride)
            {
                TLanes subgradient = keepsSubgradients ? TLanes.Load(ref s, k) : default;
                subgradient.Store(ref s, k);
                sum += subgradient;
            }

            TLanes.Load(ref x, j).Store(ref target, j);
            for (nint k = j; k < groups * stride; k += stride)
            {
                Direction(TLanes.Load(ref s, k), sum, TLanes.Load(ref g, j), share).Store(ref target, stride + k);
            }
        }
    }

    /// <summary>Takes the metric's steps, and the inputs x + Λ·d_i of a target.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Aim(Metric<T> metric, ref T target)
    {
        Scale = metric.Scale;
        nint stride = rows.Stride;
        TLanes scale = TLanes.Broadcast(Scalar.From<T>(Scale));
        TLanes inverseScale = TLanes.Broadcast(Scalar.From<T>(1 / Scale));
        ref T steps = ref Iterate.Head(Iterate<T>.StepsRow);
        ref T inverseSteps = ref Iterate.Head(Iterate<T>.InverseStepsRow);
        ref T weights = ref metric.Weights, inverseWeights = ref metric.InverseWeights;
        for (nint j = 0; j < stride; j += TLanes.Count)
        {
            (scale * TLanes.Load(ref inverseWeights, j)).Store(ref steps, j);
            (inverseScale * TLanes.Load(ref weights, j)).Store(ref inverseSteps, j);
        }

        for (int i = 0; i < groups; i++)
        {
            ref T v = ref rows.Head(i), d = ref Unsafe.Add(ref target, (i + 1) * stride);
            for (nint j = 0; j < stride; j += TLanes.Count)
            {
                TLanes.MultiplyAdd(TLanes.Load(ref steps, j), TLanes.Load(ref d, j), TLanes.Load(ref target, j)).Store(ref v, j);
            }
        }
    }

    /// <summary>Sets the base point to the mean of the groups' points.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Average()
    {
        ref T x = ref Iterate.Head(Iterate<T>.BaseRow), first = ref Iterate.Head(Iterate<T>.PointRow(0));
        nint stride = rows.Stride;
        TLanes share = TLanes.Broadcast(Scalar.From<T>(1.0 / groups));
        for (nint j = 0; j < stride; j += TLanes.Count)
        {
            // Summing differences keeps the mean exact where the points agree.
            TLanes point = TLanes.Load(ref first, j), sum = default;
            for (int i = 1; i < groups; i++)
            {
                sum += TLanes.Load(ref first, (i * stride) + j) - point;
            }

            TLanes.MultiplyAdd(share, sum, point).Store(ref x, j);
        }
    }

    /// <summary>Given the points and the gradient, works out the subgradients, the residual and the next target.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Finish(Metric<T> metric)
    {
        nint stride = rows.Stride;
        ref T x = ref Iterate.Head(Iterate<T>.BaseRow);
        ref T g = ref Iterate.Head(Iterate<T>.GradientRow);
        ref T u = ref Iterate.Head(Iterate<T>.ResidualRow);
        ref T inverseSteps = ref Iterate.Head(Iterate<T>.InverseStepsRow), roots = ref metric.InverseRoots;
        ref T points = ref Iterate.Head(Iterate<T>.PointRow(0));
        ref T s = ref Iterate.Head(Iterate.SubgradientRow(0));
        ref T v = ref rows.Head(0), e = ref Sample, target = ref Target;
        TLanes share = TLanes.Broadcast(Scalar.From<T>(1.0 / groups)), squared = default;
        for (nint j = 0; j < stride; j += TLanes.Count)
        {
            TLanes inverse = TLanes.Load(ref inverseSteps, j);
            TLanes mean = TLanes.Load(ref x, j);
            TLanes gradient = TLanes.Load(ref g, j);
            TLanes sum = default;
            for (nint k = j; k < groups * stride; k += stride)
            {
                TLanes subgradient = (TLanes.Load(ref v, k) - TLanes.Load(ref points, k)) * inverse;
                subgradient.Store(ref s, k);
                sum += subgradient;
            }

            TLanes residual = gradient + sum;
            residual.Store(ref u, j);
            mean.Store(ref target, j);
            for (nint k = j; k < groups * stride; k += stride)
            {
                Direction(TLanes.Load(ref s, k), sum, gradient, share).Store(ref target, stride + k);
                TLanes unscaled = TLanes.MultiplyAdd(TLanes.Load(ref points, k) - mean, inverse, share * residual);
                TLanes scaled = unscaled * TLanes.Load(ref roots, j);
                scaled.Store(ref e, k);
                squared = TLanes.MultiplyAdd(scaled, scaled, squared);
            }
        }

        SquaredResidual = squared.Sum().Widen();
    }

    /// <summary>Measures the move of the base point since another trial.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public Move Since(Trial<T, TLanes> earlier)
    {
        ref T x = ref Iterate.Head(Iterate<T>.BaseRow), g = ref Iterate.Head(Iterate<T>.GradientRow);
        ref T x0 = ref earlier.Iterate.Head(Iterate<T>.BaseRow);
        ref T g0 = ref earlier.Iterate.Head(Iterate<T>.GradientRow);
        ref T steps = ref Iterate.Head(Iterate<T>.StepsRow);
        ref T inverseSteps = ref Iterate.Head(Iterate<T>.InverseStepsRow);
        ref T u = ref Iterate.Head(Iterate<T>.ResidualRow);
        ref T u0 = ref earlier.Iterate.Head(Iterate<T>.ResidualRow);
        TLanes slope = default, residualSlope = default, curvature = default;
        TLanes length = default, change = default, size = default;
        for (nint j = 0; j < rows.Stride; j += TLanes.Count)
        {
            TLanes point = TLanes.Load(ref x, j);
            TLanes gradient = TLanes.Load(ref g0, j);
            TLanes inverse = TLanes.Load(ref inverseSteps, j);
            TLanes dx = point - TLanes.Load(ref x0, j), dg = TLanes.Load(ref g, j) - gradient;
            slope = TLanes.MultiplyAdd(gradient, dx, slope);
            residualSlope = TLanes.MultiplyAdd(TLanes.Load(ref u, j) + TLanes.Load(ref u0, j), dx, residualSlope);
            curvature = TLanes.MultiplyAdd(dg, dx, curvature);
            length = TLanes.MultiplyAdd(dx * inverse, dx, length);
            change = TLanes.MultiplyAdd(dg * TLanes.Load(ref steps, j), dg, change);
            size = TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.Abs(point), inverse, TLanes.Abs(gradient)), TLanes.Abs(dx), size);
        }

        return new(
            slope.Sum().Widen(), residualSlope.Sum().Widen(), curvature.Sum().Widen(),
            length.Sum().Widen(), change.Sum().Widen(), Scalar.Epsilon<T>() * size.Sum().Widen());
    }

    /// <summary>The squared distances that x and the duals have come from an earlier target, in the norms of the steps.</summary>
    public (double Primal, double Dual) TravelSince(ref T earlier)
    {
        double primal = 0, dual = 0;
        for (int j = 0; j < dimension; j++)
        {
            double step = Iterate.Steps[j].Widen();
            for (int i = 0, k = j; i <= groups; i++, k += rows.Stride)
            {
                double change = (Unsafe.Add(ref Target, k) - Unsafe.Add(ref earlier, k)).Widen();
                primal += i == 0 ? groups * change * change / step : 0;
                dual += i == 0 ? 0 : change * change * step;
            }
        }

        return (primal, dual);
    }

    /// <summary>The distance to another trial's inputs, in the norm of Λ⁻¹.</summary>
    public double InputDistance(Trial<T, TLanes> other)
    {
        double sum = 0;
        for (int i = 0; i < groups; i++)
        {
            for (int j = 0; j < dimension; j++)
            {
                sum += Math.Pow((Input(i)[j] - other.Input(i)[j]).Widen(), 2) * Iterate.InverseSteps[j].Widen();
            }
        }

        return Math.Sqrt(sum);
    }

    // d_i = s_i − u/p. In this order, a single group gets −g exactly.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Direction(TLanes subgradient, TLanes subgradientSum, TLanes gradient, TLanes share) =>
        subgradient - (share * subgradientSum) - (share * gradient);
}
