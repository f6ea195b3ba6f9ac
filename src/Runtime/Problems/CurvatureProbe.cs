namespace Spingarn;

/// <summary>
/// The diagonal of the Hessian of Σf_i near a point. Built-in functions know theirs. The others are measured, and a
/// declared Lipschitz constant plays no part, because a loose one would loosen every test that relies on this.
/// </summary>
internal sealed class CurvatureProbe<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Probes = 4;
    private const double RelativeMove = 1.0 / 64;

    private readonly AlignedBuffer<T> rows = new(4, evaluator.Dimension);

    /// <summary>Adds the diagonals that functions know, and returns whether that was all of them.</summary>
    public bool AddKnown(Span<T> diagonal)
    {
        bool isComplete = true;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            if (part.Function.Has(FunctionTraits.KnownCurvature))
            {
                part.Function.AddCurvature(diagonal);
            }
            else
            {
                isComplete = false;
            }
        }

        return isComplete;
    }

    /// <summary>Adds what the other functions guess of theirs, and returns whether all of them could.</summary>
    public bool AddGuessed(Span<T> diagonal)
    {
        bool isComplete = true;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            (part.Function as ITypicalCurvature<T>)?.AddTypicalCurvature(diagonal);
            isComplete &= part.Function is ITypicalCurvature<T> || part.Function.Has(FunctionTraits.KnownCurvature);
        }

        return isComplete;
    }

    /// <summary>The whole diagonal, with its measured parts estimated from below by a few gradients.</summary>
    public void Estimate(ReadOnlySpan<T> x, Span<T> diagonal)
    {
        diagonal.Clear();
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            Add(part.Function, x, diagonal);
        }
    }

    /// <summary>Adds one function's diagonal.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Add(ISmoothFunction<T> f, ReadOnlySpan<T> x, Span<T> diagonal)
    {
        if (f.Has(FunctionTraits.KnownCurvature))
        {
            f.AddCurvature(diagonal);
            return;
        }

        // For any move d, Cauchy–Schwarz gives H_jj ≥ (Hd)_j²/d′Hd. Moves in proportion to x suit coordinates with
        // different units, and moves of one size reach those that are zero. All lead away from zero, which keeps them
        // inside the commonest domain.
        Span<T> gradient = rows[0], moved = rows[1], movedGradient = rows[2], best = rows[3];
        best.Clear();
        f.Gradient(x, gradient, evaluator.Scratch);
        double largest = Vectors<T>.LargestMagnitude(x);
        for (int probe = 0; probe < Probes && largest > 0; probe++)
        {
            for (int j = 0; j < x.Length; j++)
            {
                double size = probe % 2 == 0 ? Math.Abs(x[j].Widen()) : largest;
                moved[j] = x[j] + Scalar.From<T>((x[j] < T.Zero ? -RelativeMove : RelativeMove) * size * Irregular.At(j, probe));
            }

            f.Gradient(moved, movedGradient, evaluator.Scratch);
            double bend = 0, rounding = 0;
            for (int j = 0; j < x.Length; j++)
            {
                double d = (moved[j] - x[j]).Widen();
                bend += (movedGradient[j] - gradient[j]).Widen() * d;
                rounding += Math.Abs(gradient[j].Widen() * d);
            }

            for (int j = 0; j < x.Length && double.IsFinite(bend) && bend > 64 * Scalar.Epsilon<T>() * rounding; j++)
            {
                double change = (movedGradient[j] - gradient[j]).Widen();
                best[j] = T.Max(best[j], Scalar.From<T>(change * change / bend));
            }
        }

        Vectors<T>.AddScaled(diagonal, T.One, best, diagonal);
    }

    /// <summary>The whole diagonal by one difference for each coordinate. Returns false if a gradient was not finite.</summary>
    public bool Measure(ReadOnlySpan<T> x, Span<T> diagonal)
    {
        Span<T> gradient = rows[0], moved = rows[1], movedGradient = rows[2];
        evaluator.Gradient(x, gradient);
        x.CopyTo(moved);
        double largest = Vectors<T>.LargestMagnitude(x);
        for (int j = 0; j < x.Length; j++)
        {
            // A move that rounding hides from the gradient is too short: the coordinate has other units than it seemed.
            double move = RelativeMove * (T.IsZero(x[j]) ? (largest > 0 ? largest : 1) : Math.Abs(x[j].Widen()));
            diagonal[j] = T.Zero;
            for (int attempt = 0; attempt < 5 && T.IsZero(diagonal[j]); attempt++, move /= Math.Sqrt(Scalar.Epsilon<T>()))
            {
                moved[j] = x[j] + Scalar.From<T>(x[j] < T.Zero ? -move : move);
                evaluator.Gradient(moved, movedGradient);
                T change = movedGradient[j] - gradient[j];
                if (Math.Abs(change.Widen()) > 1024 * Scalar.Epsilon<T>() * Math.Abs(gradient[j].Widen()))
                {
                    diagonal[j] = T.Max(T.Zero, change / (moved[j] - x[j]));
                }
            }

            moved[j] = x[j];
        }

        return Vectors<T>.IsFinite(diagonal);
    }
}
