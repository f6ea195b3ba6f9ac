namespace Spingarn;

/// <summary>Evaluates a problem's terms together, in memory of its own.</summary>
internal sealed class Evaluator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TermList<T> terms;
    private readonly AlignedBuffer<T> temporary;
    private readonly SmoothSum<T> smoothSum;
    private Evaluator<T>[] others = [];
    private AlignedBuffer<T> scratch = new(1, 0);
    private AlignedBuffer<T> images = new(2, 0);
    private AlignedBuffer<double> wide = new(2, 0);
    private T[] gathered = [];

    public Evaluator(TermList<T> terms)
    {
        (this.terms, temporary) = (terms, new(1, terms.Dimension));
        smoothSum = new(this);
    }

    /// <summary>The threads that its sums may use.</summary>
    public WorkerPool Pool { get; } = new();

    public TermList<T> Terms => terms;

    public int Dimension => terms.Dimension;

    /// <summary>Scratch that is long enough for every function.</summary>
    public Span<T> Scratch => scratch[0];

    /// <summary>A vector that any method here may overwrite.</summary>
    public Span<T> Temporary => temporary[0];

    /// <summary>An evaluator of a problem's terms as they are now.</summary>
    public static Evaluator<T> Of(Problem<T> problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var evaluator = new Evaluator<T>(new(problem.Dimension));
        evaluator.Bind(problem);
        return evaluator;
    }

    /// <summary>Reads the terms anew.</summary>
    public void Bind(ITermSource<T> source)
    {
        terms.Fill(source);
        MakeRoom();
        smoothSum.Bind();
        if (others.Length < Pool.Workers - 1)
        {
            others = [.. Enumerable.Range(1, Pool.Workers - 1).Select(_ => new Evaluator<T>(terms))];
        }

        for (int worker = 1; worker < Pool.Workers; worker++)
        {
            ForWorker(worker).MakeRoom();
        }
    }

    /// <summary>An evaluator of the same terms for one of the pool's threads. Its own sums are not to be used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Evaluator<T> ForWorker(int worker) => worker == 0 ? this : others[worker - 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeRoom()
    {
        if (scratch.Length < terms.ScratchLength)
        {
            scratch = new(1, terms.ScratchLength);
        }

        if (gathered.Length < terms.LongestSlice)
        {
            gathered = new T[terms.LongestSlice];
        }

        if (images.Length < terms.MostRows)
        {
            (images, wide) = (new(2, terms.MostRows), new(2, Math.Max(terms.MostRows, Dimension)));
        }
    }

    /// <summary>What the local form of an f applies to: x itself, or its slice, which holds until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Argument(in Part<ISmoothFunction<T>> part, ReadOnlySpan<T> x) => Slices.Gather(part.Coordinates, x, gathered);

    /// <summary>What a φ applies to: x itself, or its image under the term's map, which holds until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Argument(in Part<IProxFunction<T>> part, ReadOnlySpan<T> x)
    {
        if (part.Map is not LinearOperator map)
        {
            return x;
        }

        if (map is SparseMatrix entries)
        {
            entries.Multiply(x, images[0]);
        }
        else
        {
            Scalar.Widen(x, wide[0]);
            map.Multiply(wide[0], wide[1]);
            Scalar.Narrow(wide[1], images[0][..map.Rows]);
        }

        return images[0][..map.Rows];
    }

    /// <summary>Writes Σ∇f_i(x), and returns Σf_i(x) if asked to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gradient(ReadOnlySpan<T> x, Span<T> gradient, bool wantsValue = false) =>
        smoothSum.Of(wantsValue ? SmoothPartOfSum.ValueAndGradient : SmoothPartOfSum.Gradient, x, gradient);

    /// <summary>Writes Σ|∇f_i(0)|: the size of the gradient in each coordinate, whatever the start. What is not finite counts as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OriginGradient(Span<T> magnitudes, Span<T> zero)
    {
        zero.Clear();
        smoothSum.Of(SmoothPartOfSum.Magnitudes, zero, magnitudes);
    }

    /// <summary>Σf_i(x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SmoothValue(ReadOnlySpan<T> x) => smoothSum.Of(SmoothPartOfSum.Value, x, []);

    /// <summary>Σφ_i(x) without the constraints.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Penalty(ReadOnlySpan<T> x)
    {
        double value = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            value += part.Function.IsConstraint ? 0 : part.Function.Value(Argument(part, x), Scratch);
        }

        return value;
    }

    /// <summary>
    /// The same for an answer. That meets a penalty's domain only to the tolerance, as it does a constraint. So a penalty that
    /// is infinite there is taken at the nearest point of its domain, and the largest such distance comes with the sum.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public (double Value, double Outside) PenaltyOfAnswer(ReadOnlySpan<T> x)
    {
        (double value, double outside) = (Penalty(x), 0);
        if (!double.IsPositiveInfinity(value))
        {
            return (value, outside);
        }

        value = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            ReadOnlySpan<T> argument = Argument(part, x);
            double own = part.Function.IsConstraint ? 0 : part.Function.Value(argument, Scratch);
            if (double.IsPositiveInfinity(own))
            {
                ReadOnlySpan<T> nearest = ProxOf(part, argument, Scalar.From<T>(1 / Scalar.Huge<T>()));
                (own, outside) = (part.Function.Value(nearest, Scratch), Math.Max(outside, Vectors<T>.Distance(argument, nearest)));
            }

            value += own;
        }

        return (value, outside);
    }

    /// <summary>The objective and the violation that are reported with an answer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Objective, double Violation) Figures(ReadOnlySpan<T> x, out double penalty)
    {
        (penalty, double outside) = PenaltyOfAnswer(x);
        return (SmoothValue(x) + penalty, Math.Max(Violation(x), outside));
    }

    /// <summary>The objective without the constraints.</summary>
    public double Objective(ReadOnlySpan<T> x) => SmoothValue(x) + Penalty(x);

    /// <summary>The largest distance from x, or from its image, to a constraint.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Violation(ReadOnlySpan<T> x)
    {
        double violation = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            if (part.Function.IsConstraint)
            {
                ReadOnlySpan<T> argument = Argument(part, x);
                violation = Math.Max(violation, Vectors<T>.Distance(argument, ProxOf(part, argument, T.One)));
            }
        }

        return violation;
    }

    /// <summary>A prox with a step for each coordinate. A function that takes only one step gets the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prox(IProxFunction<T> function, ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result) => function.DiagonalProx(v, steps, result, Scratch);

    /// <summary>Compares f at a point with its tangent at x, given the value and the gradient there.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public Secant Compare(ISmoothFunction<T> f, ReadOnlySpan<T> x, double value, ReadOnlySpan<T> gradient, ReadOnlySpan<T> point)
    {
        Span<T> farGradient = temporary[0][..x.Length];
        double farValue = 0;
        if (f.Has(FunctionTraits.Quadratic))
        {
            f.Gradient(point, farGradient, Scratch);
        }
        else
        {
            farValue = f.ValueAndGradient(point, farGradient, Scratch);
        }

        double slope = 0, bend = 0, squaredLength = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double d = point[j].Widen() - x[j].Widen();
            slope += gradient[j].Widen() * d;
            bend += (farGradient[j].Widen() - gradient[j].Widen()) * d;
            squaredLength += d * d;
        }

        return new(f.Has(FunctionTraits.Quadratic) ? bend / 2 : farValue - value - slope, bend, squaredLength);
    }

    /// <summary>The gradient at x and, unless <see cref="Compare"/> can do without it, the value.</summary>
    public double Tangent(ISmoothFunction<T> f, ReadOnlySpan<T> x, Span<T> gradient)
    {
        if (!f.Has(FunctionTraits.Quadratic))
        {
            return f.ValueAndGradient(x, gradient, Scratch);
        }

        f.Gradient(x, gradient, Scratch);
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<T> ProxOf(in Part<IProxFunction<T>> part, ReadOnlySpan<T> argument, T step)
    {
        Span<T> result = part.Map is null ? temporary[0] : images[1][..argument.Length];
        part.Function.Prox(argument, step, result, Scratch);
        return result;
    }
}
