using static Spingarn.LaneField;

namespace Spingarn;

/// <summary>
/// An active-set method on every lane at once: Newton steps on a face, where the objective is a quadratic. No operation mixes
/// lanes and none branches on one, so an instance's iterates depend on nothing but itself.
/// </summary>
internal static class LaneNewton<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private static TLanes One
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TLanes.Broadcast(T.One);
    }

    /// <summary>Moves every lane's point. The gradients and subgradients must be those of the present points.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Step(LaneTable<T> table)
    {
        ChooseFace(table);
        Factor(table, holdsFace: true);
        Solve(table, Direction);
        if (table.HasSums)
        {
            KeepSum(table);
        }

        Move(table);
    }

    /// <summary>
    /// Finds the least pivot of each whole Hessian. That of a face would not do, since noise can hold a coordinate at a bound
    /// that it should leave.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void MeasurePivots(LaneTable<T> table)
    {
        Factor(table, holdsFace: false);
        nint n = table.Dimension;
        TLanes least = One;
        for (nint j = 0; j < n; j++)
        {
            TLanes inverseShare = TLanes.Load(ref table.Factors, At(j, j, n)) * TLanes.Load(ref table.Hessian, At(j, j, n));
            least = TLanes.Min(least, TLanes.IfLess(default, inverseShare, One / inverseShare, default));
        }

        least.Store(ref table.Figures, LaneTable<T>.At(LaneFigure.LeastPivot));
        table.HasPivots = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint At(LaneField field, nint j) => LaneTable<T>.At(field, j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint At(nint row, nint column, nint n) => LaneTable<T>.At(row, column, n);

    // At the minimum of a face, every coordinate with a residual is let go, to the side where the objective falls. A lane that was
    // stopped on its way keeps what is left of its face, or it could let go and catch the same coordinate for ever.
    [MethodImpl(LaneLoop.Hot)]
    private static void ChooseFace(LaneTable<T> table)
    {
        ref T f = ref table.Fields;
        TLanes reach = TLanes.Load(ref table.Figures, LaneTable<T>.At(LaneFigure.Reach));
        TLanes multiplier = TLanes.Load(ref table.Figures, LaneTable<T>.At(LaneFigure.Multiplier));
        for (nint j = 0, n = table.Dimension; j < n; j++)
        {
            TLanes x = TLanes.Load(ref f, At(Point, j));
            TLanes g = TLanes.Load(ref f, At(Gradient, j));
            TLanes weight = TLanes.Load(ref f, At(Weight, j));
            TLanes lower = TLanes.Load(ref f, At(Lower, j));
            TLanes upper = TLanes.Load(ref f, At(Upper, j));
            TLanes residual = g + TLanes.Load(ref f, At(Subgradient, j));
            TLanes side = TLanes.IfEqual(x, default, -residual, x), slope = TLanes.CopySign(weight, side);
            TLanes from = TLanes.IfLess(default, slope, TLanes.Max(lower, default), lower);
            TLanes to = TLanes.IfLess(slope, default, TLanes.Min(upper, default), upper);

            // Zero for a coordinate that is at an end of its interval and content there.
            TLanes freedom = TLanes.Abs(residual) + TLanes.Min(x - from, to - x);
            from = TLanes.IfLess(reach, One, TLanes.Load(ref f, At(FaceLower, j)), TLanes.IfLess(default, freedom, from, x));
            to = TLanes.IfLess(reach, One, TLanes.Load(ref f, At(FaceUpper, j)), TLanes.IfLess(default, freedom, to, x));
            slope = TLanes.IfLess(reach, One, TLanes.Load(ref f, At(FaceSlope, j)), slope);
            from.Store(ref f, At(FaceLower, j));
            to.Store(ref f, At(FaceUpper, j));
            slope.Store(ref f, At(FaceSlope, j));
            (-(g + slope + multiplier)).Store(ref f, At(Direction, j));
        }
    }

    // H = LDL′, stored as −L with the inverse of D on its diagonal. An inverse pivot of zero takes a coordinate out of the
    // system: one that is held, or one whose column depends on those before it.
    [MethodImpl(LaneLoop.Hot)]
    private static void Factor(LaneTable<T> table, bool holdsFace)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, hessian = ref table.Hessian, factors = ref table.Factors;
        TLanes noise = TLanes.Broadcast(Scalar.From<T>(2 * n * Scalar.Epsilon<T>()));
        for (nint j = 0; j < n; j++)
        {
            // The first elimination reads H itself, which saves copying it.
            ref T source = ref j == 0 ? ref hessian : ref factors;
            TLanes pivot = TLanes.Load(ref source, At(j, j, n));
            TLanes diagonal = TLanes.Load(ref hessian, At(j, j, n));
            TLanes lower = TLanes.Load(ref f, At(FaceLower, j)), upper = TLanes.Load(ref f, At(FaceUpper, j));
            TLanes inverse = TLanes.IfLess(noise * diagonal, pivot, One / pivot, default);
            inverse = holdsFace ? TLanes.IfLess(lower, upper, inverse, default) : inverse;
            inverse.Store(ref factors, At(j, j, n));
            for (nint k = j + 1; k < n; k++)
            {
                TLanes factor = -(TLanes.Load(ref source, At(k, j, n)) * inverse);
                for (nint from = At(k, j, n), to = At(k, k, n), end = At(n, k, n); to < end; from += LaneTable<T>.Cell, to += LaneTable<T>.Cell)
                {
                    TLanes.MultiplyAdd(factor, ref source, from, TLanes.Load(ref source, to)).Store(ref factors, to);
                }

                factor.Store(ref factors, At(k, j, n));
            }
        }
    }

    // Replaces a field by the inverse of the face's Hessian times it.
    [MethodImpl(LaneLoop.Hot)]
    private static void Solve(LaneTable<T> table, LaneField field)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, factors = ref table.Factors;
        for (nint j = 1; j < n; j++)
        {
            TLanes sum = TLanes.Load(ref f, At(field, j));
            for (nint k = 0; k < j; k++)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(ref f, At(field, k)), ref factors, At(j, k, n), sum);
            }

            sum.Store(ref f, At(field, j));
        }

        for (nint j = n - 1; j >= 0; j--)
        {
            TLanes sum = TLanes.Load(ref f, At(field, j)) * TLanes.Load(ref factors, At(j, j, n));
            for (nint k = n - 1; k > j; k--)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(ref f, At(field, k)), ref factors, At(k, j, n), sum);
            }

            sum.Store(ref f, At(field, j));
        }
    }

    // Changes the multiplier until the step makes up the shortfall of the sum.
    [MethodImpl(LaneLoop.Hot)]
    private static void KeepSum(LaneTable<T> table)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, figures = ref table.Figures;
        TLanes member = TLanes.IfLess(default, TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Total)), One, default);
        for (nint j = 0; j < n; j++)
        {
            member.Store(ref f, At(Response, j));
        }

        Solve(table, Response);
        TLanes missing = TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Shortfall)), response = default;
        for (nint j = 0; j < n; j++)
        {
            missing -= TLanes.Load(ref f, At(Direction, j));
            response += TLanes.Load(ref f, At(Response, j));
        }

        TLanes change = missing / response;
        for (nint j = 0; j < n; j++)
        {
            TLanes direction = TLanes.Load(ref f, At(Direction, j));
            TLanes corrected = TLanes.MultiplyAdd(change, ref f, At(Response, j), direction);
            TLanes.IfLess(default, response, corrected, direction).Store(ref f, At(Direction, j));
        }
    }

    // The first steps are taken whole and clipped, which catches many coordinates at once but may cycle. Later ones end at the
    // first bound, so the objective falls from face to face and none comes back.
    [MethodImpl(LaneLoop.Hot)]
    private static void Move(LaneTable<T> table)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, figures = ref table.Figures;
        TLanes least = One;
        for (nint j = 0; j < n; j++)
        {
            TLanes direction = TLanes.Load(ref f, At(Direction, j));
            TLanes room = TLanes.Abs(End(ref f, j, direction) - TLanes.Load(ref f, At(Point, j)));
            TLanes reach = TLanes.IfLess(room, TLanes.Abs(direction), room / TLanes.Abs(direction), One);
            reach.Store(ref f, At(Reach, j));
            least = TLanes.Min(least, reach);
        }

        TLanes steps = TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Steps));
        TLanes length = TLanes.IfLess(steps, TLanes.Broadcast(Scalar.From<T>(n + 2)), One, least);
        for (nint j = 0; j < n; j++)
        {
            TLanes direction = TLanes.Load(ref f, At(Direction, j));
            TLanes reach = TLanes.Load(ref f, At(Reach, j));
            TLanes end = End(ref f, j, direction);
            TLanes from = TLanes.Load(ref f, At(FaceLower, j)), to = TLanes.Load(ref f, At(FaceUpper, j));
            TLanes caught = TLanes.IfAtMost(reach, length, reach, One);
            from = TLanes.IfLess(caught, One, end, from);
            to = TLanes.IfLess(caught, One, end, to);
            TLanes moved = TLanes.MultiplyAdd(length, direction, TLanes.Load(ref f, At(Point, j)));
            TLanes.Min(to, TLanes.Max(from, moved)).Store(ref f, At(Point, j));
            from.Store(ref f, At(FaceLower, j));
            to.Store(ref f, At(FaceUpper, j));
        }

        least.Store(ref figures, LaneTable<T>.At(LaneFigure.Reach));
        (steps + One).Store(ref figures, LaneTable<T>.At(LaneFigure.Steps));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes End(ref T f, nint j, TLanes direction) =>
        TLanes.IfLess(direction, default, TLanes.Load(ref f, At(FaceLower, j)), TLanes.Load(ref f, At(FaceUpper, j)));
}
