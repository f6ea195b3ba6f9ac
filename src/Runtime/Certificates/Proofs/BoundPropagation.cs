namespace Spingarn;

/// <summary>
/// Finds a box around the feasible points, or around those whose objective is at most a level. Each function narrows its
/// argument as it knows how, and the rows of its map carry that back to x, as in the presolve of a linear program.
/// </summary>
internal sealed class BoundPropagation<T>(TermList<T> terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Sweeps go forward and backward in turn, so a chain in either order takes one. The rest are for tangled orders.
    private const int MostSweeps = 32;

    private const FunctionTraits Parabolas =
        FunctionTraits.Separable | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature | FunctionTraits.NonNegative;

    private readonly double[] lower = new double[terms.Dimension];
    private readonly double[] upper = new double[terms.Dimension];
    private AlignedBuffer<double> room = new(4, Math.Max(terms.Dimension, terms.MostRows));
    private bool isBackward;

    // The most that a term can be which is never negative.
    private double termLevel;

    public IntervalBox Box => new(lower, upper);

    /// <summary>Boxes the feasible points. Allocates nothing.</summary>
    public void FindFeasible() => Find(double.PositiveInfinity, signed: null);

    /// <summary>Boxes the points whose objective is at most a level.</summary>
    /// <param name="level">The level.</param>
    /// <param name="signed">A minorant of the sum of the terms that can be negative.</param>
    public void FindSublevel(double level, Minorant signed) => Find(level, signed);

    /// <summary>Intervals for a function's argument. They hold until the next call.</summary>
    public IntervalBox ArgumentOf(IFunction<T> function, LinearOperator? map)
    {
        Confine(function, map, out IntervalBox confined, out _);
        return confined;
    }

    private void Find(double level, Minorant? signed)
    {
        Box.Open();
        bool hasNarrowed = true;
        for (int sweep = 0; sweep < MostSweeps && hasNarrowed; sweep++)
        {
            isBackward = sweep % 2 == 1;
            hasNarrowed = signed is not null && ShareLevel(level, signed);
            for (int k = 0; k < terms.ProxParts.Length; k++)
            {
                ref readonly Part<IProxFunction<T>> part = ref terms.ProxParts[InTurn(k, terms.ProxParts.Length)];
                hasNarrowed |= (signed is not null || part.Function.IsConstraint) && Narrow(part.Function, part.Map);
            }

            for (int k = 0; k < terms.SmoothParts.Length && signed is not null; k++)
            {
                ISmoothFunction<T> f = terms.SmoothParts[InTurn(k, terms.SmoothParts.Length)].Function;
                (ISmoothFunction<T> outer, LinearOperator? map) = Region.FactorsOf(f);
                hasNarrowed |= Narrow(outer, map);
            }
        }
    }

    private int InTurn(int k, int count) => isBackward ? count - 1 - k : k;

    // The terms that can be negative are together at most the level, and the others can use what those leave at their least.
    private bool ShareLevel(double level, Minorant signed)
    {
        double left = level - signed.Value, size = Math.Abs(level) + Math.Abs(signed.Value);
        int open = 0;
        for (int j = 0; j < lower.Length; j++)
        {
            double loss = signed.Loss(j, lower[j], upper[j]);
            open += double.IsFinite(loss) ? 0 : 1;
            left += double.IsFinite(loss) ? loss : 0;
            size += double.IsFinite(loss) ? loss : 0;
        }

        left = Math.Max(0, left) + (((lower.Length * Scalar.Epsilon<double>()) + Accuracies<T>.OfValue) * size);
        termLevel = open == 0 ? left : double.PositiveInfinity;
        bool hasNarrowed = false;
        for (int j = 0; j < lower.Length && open <= 1; j++)
        {
            double slope = signed.Slope(j), leastSlope = Math.Abs(slope) - signed.Error(j), x = signed.BasePoint[j];
            if (leastSlope > 0 && (open == 0 || !double.IsFinite(signed.Loss(j, lower[j], upper[j]))))
            {
                double reach = (left / leastSlope) + (Scalar.Epsilon<double>() * Math.Abs(x));
                hasNarrowed |= slope > 0 ? Box.Narrow(j, double.NaN, x + reach) : Box.Narrow(j, x - reach, double.NaN);
            }
        }

        return hasNarrowed;
    }

    private bool Narrow(IFunction<T> function, LinearOperator? map)
    {
        if (map is not (null or SparseMatrix))
        {
            return false;
        }

        Confine(function, map, out IntervalBox confined, out IntervalBox before);
        bool hasNarrowed = false;
        for (int k = 0; k < confined.Length; k++)
        {
            int i = InTurn(k, confined.Length);
            double least = confined.Lower[i] > before.Lower[i] ? confined.Lower[i] : double.NaN;
            double most = confined.Upper[i] < before.Upper[i] ? confined.Upper[i] : double.NaN;
            hasNarrowed |= map is SparseMatrix matrix
                ? Box.Require(matrix.ColumnsOf(i), matrix.ValuesOf(i), least, most)
                : Box.Narrow(i, least, most);
        }

        return hasNarrowed;
    }

    private void Confine(IFunction<T> function, LinearOperator? map, out IntervalBox confined, out IntervalBox before)
    {
        int length = map?.Rows ?? lower.Length;
        room = room.Length >= length ? room : new(4, length);
        before = new(room[0][..length], room[1][..length]);
        confined = new(room[2][..length], room[3][..length]);
        WriteImage(map, before);
        before.CopyTo(confined);
        function.Confine(LevelOf(function), confined.Lower, confined.Upper);
        if (function is ISmoothFunction<T> smooth && function.Has(Parabolas))
        {
            ConfineParabolas(smooth, confined);
        }

        if (function is not Bounds<T>)
        {
            RoundOutward(confined, before);
        }

        for (int k = 0; function is ILinearRows<T> rows && k < rows.RowCount; k++)
        {
            int row = InTurn(k, rows.RowCount);
            (double least, double most) = rows.Limits(row);
            confined.Require([], rows.Row(row), least, most);
        }
    }

    // Each coordinate stays near the vertex of its parabola, which the gradient at the origin gives away.
    private void ConfineParabolas(ISmoothFunction<T> f, IntervalBox box)
    {
        T[] curvature = new T[box.Length], gradient = new T[box.Length];
        f.AddCurvature(curvature);
        f.Gradient(new T[box.Length], gradient, new T[f.ScratchLength(box.Length)]);
        for (int j = 0; j < box.Length; j++)
        {
            double vertex = -gradient[j].Widen() / curvature[j].Widen();
            double reach = Parabola.Reach(termLevel, curvature[j].Widen());
            reach += Accuracies<T>.OfValue * (reach + Math.Abs(vertex));
            box.Narrow(j, vertex - reach, vertex + reach);
        }
    }

    private double LevelOf(IFunction<T> function)
    {
        if (function is IProxFunction<T> { IsConstraint: true })
        {
            return 0;
        }

        return function.Has(FunctionTraits.NonNegative) ? termLevel : double.PositiveInfinity;
    }

    private void WriteImage(LinearOperator? map, IntervalBox image)
    {
        if (map is null)
        {
            Box.CopyTo(image);
            return;
        }

        image.Open();
        for (int i = 0; map is SparseMatrix matrix && i < image.Length; i++)
        {
            (double least, double most) = Box.RangeOf(matrix.ColumnsOf(i), matrix.ValuesOf(i));
            image.Narrow(i, least, most);
        }
    }

    // Functions round their ends to nearest, from parts such as a center and a radius that are no larger than the ends.
    private static void RoundOutward(IntervalBox confined, IntervalBox before)
    {
        static double Magnitude(double end) => double.IsFinite(end) ? Math.Abs(end) : 0;
        for (int i = 0; i < confined.Length; i++)
        {
            double margin = 4 * Scalar.Epsilon<double>() * (Magnitude(confined.Lower[i]) + Magnitude(confined.Upper[i]));
            confined.Lower[i] = confined.Lower[i] > before.Lower[i] ? confined.Lower[i] - margin : before.Lower[i];
            confined.Upper[i] = confined.Upper[i] < before.Upper[i] ? confined.Upper[i] + margin : before.Upper[i];
        }
    }
}
