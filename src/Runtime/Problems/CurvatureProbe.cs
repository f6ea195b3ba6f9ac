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

    // Eight cuts by 16 reach from a probe of an intercept down to one of a timestamp's coefficient.
    private const int MostCuts = 8;
    private const double Cut = 16;

    private readonly AlignedBuffer<T> rows = new(5, evaluator.Dimension);

    /// <summary>Adds the diagonals that functions know, and returns whether that was all of them.</summary>
    public bool AddKnown(Span<T> diagonal)
    {
        bool isComplete = true;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            if (part.Local.Has(FunctionTraits.KnownCurvature))
            {
                part.Local.AddCurvature(Open(part, diagonal));
                Close(part, diagonal);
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
            if (part.Local is ITypicalCurvature<T> typical)
            {
                typical.AddTypicalCurvature(Open(part, diagonal));
                Close(part, diagonal);
            }

            isComplete &= part.Local is ITypicalCurvature<T> || part.Local.Has(FunctionTraits.KnownCurvature);
        }

        return isComplete;
    }

    /// <summary>The whole diagonal, with its measured parts estimated from below by a few gradients.</summary>
    public void Estimate(ReadOnlySpan<T> x, Span<T> diagonal)
    {
        diagonal.Clear();
        double? largest = evaluator.Terms.LongestSlice > 0 ? Vectors<T>.LargestMagnitude(x) : null;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            Add(part.Local, evaluator.Argument(part, x), Open(part, diagonal), largest);
            Close(part, diagonal);
        }
    }

    /// <summary>Adds one function's diagonal. For a slice, which may be all zeros, give the largest magnitude in the whole of x.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Add(ISmoothFunction<T> f, ReadOnlySpan<T> x, Span<T> diagonal, double? largestOfWhole = null)
    {
        if (f.Has(FunctionTraits.KnownCurvature))
        {
            f.AddCurvature(diagonal);
            return;
        }

        // For any move d, Cauchy–Schwarz gives H_jj ≥ (Hd)_j²/d′Hd. Moves in proportion to x suit coordinates with
        // different units, and moves of one size reach those that are zero. All lead away from zero, which keeps them
        // inside the commonest domain.
        Span<T> gradient = rows[0][..x.Length], movedGradient = rows[2][..x.Length], best = rows[3][..x.Length];
        best.Clear();
        f.Gradient(x, gradient, evaluator.Scratch);
        double largest = largestOfWhole ?? Vectors<T>.LargestMagnitude(x);
        double ownSize = double.PositiveInfinity;
        for (int probe = 0; probe < Probes && largest > 0; probe++)
        {
            // A move of one size may be huge in some coordinate's units. If it finds more than all of x does, it is shortened until
            // the function looks quadratic along it.
            double share = RelativeMove;
            (double curvature, double rounding) = Probe(f, x, probe, share, largest);
            for (int cut = 0; cut < MostCuts && probe % 2 == 1 && !(curvature <= ownSize); cut++)
            {
                double expected = curvature / (Cut * Cut);
                share /= Cut;
                (curvature, rounding) = Probe(f, x, probe, share, largest);
                cut = curvature >= expected / 2 && double.IsFinite(expected) ? MostCuts : cut;
            }

            bool isMeasured = double.IsFinite(curvature) && curvature > 64 * Scalar.Epsilon<T>() * rounding;
            for (int j = 0; j < x.Length && isMeasured; j++)
            {
                double change = (movedGradient[j] - gradient[j]).Widen();
                best[j] = T.Max(best[j], Scalar.From<T>(change * change / curvature));
            }

            ownSize = probe == 0 && isMeasured ? curvature / (RelativeMove * RelativeMove) : ownSize;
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

    // d′Δg for one move d, and the size of the numbers that it was a difference of.
    [MethodImpl(LaneLoop.Hot)]
    private (double Curvature, double Rounding) Probe(ISmoothFunction<T> f, ReadOnlySpan<T> x, int probe, double share, double largest)
    {
        Span<T> gradient = rows[0][..x.Length], moved = rows[1][..x.Length], movedGradient = rows[2][..x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            double size = probe % 2 == 0 ? Math.Abs(x[j].Widen()) : largest;
            moved[j] = x[j] + Scalar.From<T>((x[j] < T.Zero ? -share : share) * size * Irregular.At(j, probe));
        }

        f.Gradient(moved, movedGradient, evaluator.Scratch);
        double curvature = 0, rounding = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double d = (moved[j] - x[j]).Widen();
            curvature += (movedGradient[j] - gradient[j]).Widen() * d;
            rounding += Math.Abs(gradient[j].Widen() * d);
        }

        return (curvature, rounding);
    }

    // Where the local form of an f adds its diagonal. That of a slice starts from zeros, and is added to the whole on closing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Open(in Part<ISmoothFunction<T>> part, Span<T> diagonal)
    {
        if (part.Coordinates is null)
        {
            return diagonal;
        }

        Span<T> own = rows[4][..part.Coordinates.Length];
        own.Clear();
        return own;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Close(in Part<ISmoothFunction<T>> part, Span<T> diagonal)
    {
        if (part.Coordinates is not null)
        {
            Slices.Add<T>(part.Coordinates, rows[4], diagonal);
        }
    }
}
