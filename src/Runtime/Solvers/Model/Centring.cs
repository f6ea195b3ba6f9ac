namespace Spingarn;

/// <summary>
/// Lets a solve work on a loss's centred columns, where no other term reads the intercept. A column of dates is nearly parallel
/// to an intercept, and no scaling of the coordinates can part them. The user's x keeps its meaning.
/// </summary>
internal sealed class Centring<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private AlignedBuffer<T> rows;
    private double[] unit = [];
    private double[] image = [];

    /// <summary>The centred loss of this solve, or null if it works on the user's own coordinates.</summary>
    public CentredLoss<T>? Active { get; private set; }

    private TermList<T> Terms => evaluator.Terms;

    /// <summary>
    /// Puts a centred loss in the place of the user's, if one helps and may be used, and returns the start to go with it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Apply(ReadOnlySpan<T> x, SolveOptions options)
    {
        // The paper's iterates and absolute residuals are those of the user's own coordinates.
        Active = null;
        bool mayCentre = options is { Method: not Method.Plain, StationarityTolerance: null, ConsensusTolerance: null };
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = Terms.SmoothParts;
        for (int k = 0; k < parts.Length && mayCentre; k++)
        {
            if (parts[k].Function is DataLoss<T> { Centred: CentredLoss<T> centred })
            {
                return TryActivate(k, centred) ? Centre(x) : x;
            }
        }

        return x;
    }

    /// <summary>Turns a point or a direction of the solve into the user's, in place.</summary>
    public void Restore(Span<T> x) => Active?.Restore(x);

    /// <summary>The objective at the user's x, whose intercept has been rounded, without the rounding of the uncentred columns.</summary>
    public double Objective(ReadOnlySpan<T> x) => evaluator.Figures(Centre(x), out _).Objective;

    private ReadOnlySpan<T> Centre(ReadOnlySpan<T> x)
    {
        x.CopyTo(rows[0]);
        Active!.Centre(rows[0]);
        return rows[0];
    }

    private bool TryActivate(int position, CentredLoss<T> centred)
    {
        rows = rows.AtLeast(3, evaluator.Dimension);
        for (int j = centred.FirstIntercept; j < evaluator.Dimension; j++)
        {
            for (int k = 0; k < Terms.SmoothParts.Length; k++)
            {
                if (k != position && Reads(Terms.SmoothParts[k].Function, j))
                {
                    return false;
                }
            }

            foreach (ref readonly Part<IProxFunction<T>> part in Terms.ProxParts)
            {
                if (part.Map is null ? Reads(part.Function, j) : Reads(part.Map, j))
                {
                    return false;
                }
            }
        }

        Terms.Substitute(position, centred.Loss);
        Active = centred;
        return true;
    }

    // A convex function with no slope at both far ends of a line is constant along it, and along every parallel line.
    private bool Reads(ISmoothFunction<T> f, int coordinate)
    {
        foreach (double place in (ReadOnlySpan<double>)[-Scalar.Huge<T>(), Scalar.Huge<T>()])
        {
            f.Gradient(OnAxis(coordinate, place), rows[1], evaluator.Scratch);
            if (!T.IsZero(rows[1][coordinate]))
            {
                return true;
            }
        }

        return false;
    }

    // The same through the prox. The places near zero show a slope that the far ones would absorb.
    private bool Reads(IProxFunction<T> phi, int coordinate)
    {
        T step = Scalar.From<T>(Scalar.Huge<T>());
        phi.Prox(OnAxis(coordinate, 0), step, rows[2], evaluator.Scratch);
        foreach (double place in (ReadOnlySpan<double>)[-Scalar.Huge<T>(), -1, 1, Scalar.Huge<T>()])
        {
            phi.Prox(OnAxis(coordinate, place), step, rows[1], evaluator.Scratch);
            rows[2][coordinate] = Scalar.From<T>(place);
            if (Vectors<T>.Distance(rows[1], rows[2]) != 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool Reads(LinearOperator map, int coordinate)
    {
        unit = unit.Length > 0 ? unit : Padded.New(map.Columns);
        image = image.Length >= map.Rows ? image : Padded.New(map.Rows);
        unit[coordinate] = 1;
        map.Multiply(unit, image);
        unit[coordinate] = 0;
        return Vectors<double>.LargestMagnitude(image.AsSpan(0, map.Rows)) != 0;
    }

    private ReadOnlySpan<T> OnAxis(int coordinate, double place)
    {
        rows[0].Clear();
        rows[0][coordinate] = Scalar.From<T>(place);
        return rows[0];
    }
}
