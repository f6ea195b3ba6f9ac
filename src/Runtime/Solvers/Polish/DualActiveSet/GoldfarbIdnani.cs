namespace Spingarn;

/// <summary>
/// Settles the active set of a <see cref="CondensedForm"/> with bounds on its rows, by the dual method of Goldfarb and
/// Idnani: from the unconstrained minimizer or the last set, add the most violated row, and drop any whose multiplier
/// reaches zero on the way.
/// </summary>
internal sealed class GoldfarbIdnani
{
    // A row whose pivot is below this share of its diagonal depends on the active ones.
    private const double LeastPivot = 1e-12;

    // A violation below this share of the numbers that were summed is their rounding.
    private const double Rounding = 1e-14;

    // A set that has changed this often for each row and coordinate is cycling in its rounding.
    private const int ChangesPerRow = 8;

    private readonly CondensedForm form;
    private readonly GrowingFactor factor;
    private readonly double[] lower;
    private readonly double[] upper;
    private readonly double[] free;
    private readonly double[] values;
    private readonly double[] priorities;
    private readonly double[] scores;
    private readonly double[] origin;
    private readonly bool[] wasEquality;

    // For each active row: which it is, 1 at its upper bound, −1 at its lower and 0 for an equality, and its multiplier.
    private readonly int[] rows;
    private readonly double[] sides;
    private readonly double[] multipliers;
    private readonly double[] column;
    private int equalities;
    private int equalRows;
    private int version = -1;

    public GoldfarbIdnani(CondensedForm form)
    {
        this.form = form;
        int m = form.Map.Rows;
        int capacity = Math.Min(form.Map.Rows, form.Map.Columns);
        factor = new(capacity);
        rows = new int[capacity];
        sides = new double[capacity];
        multipliers = new double[capacity];
        column = new double[capacity];
        lower = Padded.New(m);
        upper = Padded.New(m);
        free = Padded.New(m);
        values = Padded.New(m);
        priorities = Padded.New(m);
        scores = Padded.New(m);
        origin = Padded.New(form.Map.Columns);
        wasEquality = new bool[m];
        lower.AsSpan().Fill(double.NegativeInfinity);
    }

    /// <summary>Whether the last solve found no violated row left.</summary>
    public bool IsFeasible { get; private set; }

    /// <summary>Writes x and the multipliers y of the rows of A, and returns how many times the set changed.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public int Solve(double[] q, double[] rowLower, double[] rowUpper, bool isWarm, int mostChanges, double[] x, double[] y)
    {
        // Both have the opposite sign: P⁻¹q and CP⁻¹q.
        form.Inverse.Multiply(q, origin);
        form.Rows.Merge(rowLower, rowUpper, lower, upper);
        form.Map.Multiply(origin, free);
        int changes = Begin(isWarm);
        mostChanges = Math.Min(mostChanges, ChangesPerRow * (rows.Length + form.Map.Rows));
        int row;
        WorkMeter meter = default;
        do
        {
            meter.Add((long)factor.Count * (form.Map.Rows + (SparseMatrix.EntryCost * factor.Count)));
            row = MostViolated(multipliers);
        }
        while (row >= 0 && changes < mostChanges && Add(row, ref changes));

        IsFeasible = row < 0;
        Combine(origin, form.Responses, multipliers, x);
        Distribute(rowLower, rowUpper, y);
        return changes;
    }

    /// <summary>
    /// Corrects x and y for the residual Px + q + A′y that was measured, which wins back the digits that the inverse lost. A solution
    /// far smaller than the free minimizer, as a controller has while it rides a limit, only now shows which rows it violates.
    /// </summary>
    /// <returns>Whether such a row was added, which x does not yet reflect.</returns>
    [MethodImpl(LaneLoop.Hot)]
    public bool Refine(double[] residual, double[] rowLower, double[] rowUpper, double[] x, double[] y)
    {
        form.Inverse.Multiply(residual, origin);
        Vectors<double>.AddScaled(origin, -1, x, origin);
        form.Map.Multiply(origin, free);
        SolveActive(column);
        Combine(origin, form.Responses, column, x);
        for (int k = 0; k < factor.Count; k++)
        {
            multipliers[k] += column[k];
        }

        int changes = 0;
        IsFeasible = MostViolated(column) is not (>= 0 and int row) || Add(row, ref changes);
        Distribute(rowLower, rowUpper, y);
        return changes > 0;
    }

    // Equalities come first and in order, so their part of the factor serves every solve and does not depend on the last.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Begin(bool isWarm)
    {
        double[] lower = this.lower;
        double[] upper = this.upper;
        Padded.Copy(form.Priorities, priorities);
        Vector<long> isEqual = default;
        for (int i = 0; i < lower.Length; i += Padded.Width)
        {
            isEqual |= Vector.GreaterThanOrEqual(lower.Load(i), upper.Load(i));
        }

        if (version != form.Version || equalRows > 0 || isEqual != default)
        {
            isWarm &= KeepEqualities();
        }

        factor.Count = isWarm ? factor.Count : equalities;
        return factor.Count == 0 ? 0 : Resume();
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool KeepEqualities()
    {
        bool isSame = version == form.Version;
        version = form.Version;
        equalRows = 0;
        for (int i = 0; i < wasEquality.Length; i++)
        {
            isSame &= wasEquality[i] == lower[i] >= upper[i];
            wasEquality[i] = lower[i] >= upper[i];
            if (wasEquality[i])
            {
                equalRows++;
                priorities[i] = 0;
            }
        }

        factor.Count = isSame ? factor.Count : 0;
        for (int i = 0; i < wasEquality.Length && !isSame; i++)
        {
            if (wasEquality[i] && Propose(i) is > 0 and double pivot)
            {
                rows[factor.Count] = i;
                sides[factor.Count] = 0;
                factor.Append(pivot);
            }
        }

        equalities = isSame ? equalities : factor.Count;
        return isSame;
    }

    // Keeps those rows of the set whose multipliers have the right sign.
    [MethodImpl(LaneLoop.Hot)]
    private int Resume()
    {
        for (int k = factor.Count - 1; k >= equalities; k--)
        {
            if (double.IsInfinity(Bound(k)))
            {
                Remove(k);
            }
        }

        for (int changes = 0; ; changes++)
        {
            SolveActive(multipliers);
            int worst = -1;
            double least = 0;
            for (int k = equalities; k < factor.Count; k++)
            {
                priorities[rows[k]] = 0;
                if (sides[k] * multipliers[k] < least)
                {
                    worst = k;
                    least = sides[k] * multipliers[k];
                }
            }

            if (worst < 0)
            {
                return changes;
            }

            Remove(worst);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MostViolated(double[] weights)
    {
        double[] values = this.values;
        double[] lower = this.lower;
        double[] upper = this.upper;
        double[] free = this.free;
        double[] priorities = this.priorities;
        double[] scores = this.scores;
        Combine(free, form.DualHessian, weights, values);
        Vector<double> best = default;
        for (int i = 0; i < values.Length; i += Padded.Width)
        {
            Vector<double> value = values.Load(i);
            Vector<double> violation = Padded.Max(default, Padded.Max(value - upper.Load(i), lower.Load(i) - value));
            Vector<double> score = (violation - (Rounding * (Vector.Abs(value) + Vector.Abs(free.Load(i))))) * priorities.Load(i);
            scores.Store(i, score);
            best = Padded.Max(best, score);
        }

        double most = best.Largest();
        return most > 0 ? Padded.IndexOf(scores, most) : -1;
    }

    // Raises the row's multiplier until its bound is met. Returns false if nothing limits that, so that there is no solution.
    [MethodImpl(LaneLoop.Hot)]
    private bool Add(int row, ref int changes)
    {
        double side = values[row] > upper[row] ? 1 : -1;
        double violation = side > 0 ? values[row] - upper[row] : lower[row] - values[row];
        for (double raised = 0; ; changes++)
        {
            double pivot = Propose(row), step = pivot > 0 ? violation / pivot : double.PositiveInfinity;
            int blocking = -1;
            for (int k = equalities; k < factor.Count; k++)
            {
                double fall = side * sides[k] * column[k], left = sides[k] * multipliers[k];
                if (fall > 0 && left < step * fall)
                {
                    blocking = k;
                    step = left / fall;
                }
            }

            if (!(step < double.PositiveInfinity))
            {
                return false;
            }

            for (int k = 0; k < factor.Count; k++)
            {
                multipliers[k] -= step * side * column[k];
            }

            raised += step;
            violation -= step * pivot;
            if (blocking < 0)
            {
                rows[factor.Count] = row;
                sides[factor.Count] = side;
                multipliers[factor.Count] = side * raised;
                priorities[row] = 0;
                factor.Append(pivot);
                changes++;
                return true;
            }

            Remove(blocking);
        }
    }

    // The row's pivot, or zero if it depends on the active rows.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Propose(int row)
    {
        ReadOnlySpan<double> dualHessian = form.DualHessian[row];
        for (int k = 0; k < factor.Count; k++)
        {
            column[k] = dualHessian[rows[k]];
        }

        double pivot = factor.Propose(column, dualHessian[row]);
        return pivot > LeastPivot * dualHessian[row] && !factor.IsFull ? pivot : 0;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Remove(int index)
    {
        priorities[rows[index]] = form.Priorities[rows[index]];
        factor.Remove(index);
        for (int k = index; k < factor.Count; k++)
        {
            rows[k] = rows[k + 1];
            sides[k] = sides[k + 1];
            multipliers[k] = multipliers[k + 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Bound(int k) => sides[k] < 0 ? lower[rows[k]] : upper[rows[k]];

    // The multipliers that move the active rows from their free values to their bounds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SolveActive(double[] result)
    {
        for (int k = 0; k < factor.Count; k++)
        {
            result[k] = -free[rows[k]] - Bound(k);
        }

        factor.Solve(result);
    }

    // result = −start − Σ weights[k]·columns[rows[k]].
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Combine(double[] start, in AlignedBuffer<double> columns, double[] weights, double[] result)
    {
        ReadOnlySpan<int> active = rows.AsSpan(0, factor.Count);
        ReadOnlySpan<double> factors = weights.AsSpan(0, active.Length);
        ref double first = ref columns.Head(0);
        for (int j = 0, stride = columns.Stride; j < start.Length; j += 2 * Padded.Width)
        {
            // Two vectors share each index and factor. An odd one at the end is its own partner.
            int partner = Math.Min(j + Padded.Width, start.Length - Padded.Width);
            Vector<double> sum = -start.Load(j), partnerSum = -start.Load(partner);
            for (int k = 0; k < active.Length; k++)
            {
                ref double entries = ref Unsafe.Add(ref first, (uint)(active[k] * stride));
                var weight = new Vector<double>(factors[k]);
                sum -= weight * Vector.LoadUnsafe(ref entries, (uint)j);
                partnerSum -= weight * Vector.LoadUnsafe(ref entries, (uint)partner);
            }

            result.Store(j, sum);
            result.Store(partner, partnerSum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Distribute(double[] rowLower, double[] rowUpper, double[] y)
    {
        y.AsSpan().Clear();
        for (int k = 0; k < factor.Count; k++)
        {
            form.Rows.Assign(rows[k], multipliers[k], rowLower, rowUpper, y);
        }
    }
}
