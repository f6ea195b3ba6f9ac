namespace Spingarn;

/// <summary>The guards of the accelerated method, and the rules by which its steps shrink and grow.</summary>
internal sealed class StepControl<T, TLanes>(Metric<T> metric, Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>From this iteration on, several groups run by rules under which convergence is provable.</summary>
    public const int CautiousFrom = 10_000;

    // A step times the curvature: gradient steps are stable below 2, and this leaves a margin.
    private const double StiffestStep = 1.5;
    private const double LargestFactor = 1e3;

    private readonly AlignedBuffer<T> spare = new(1, evaluator.Dimension);
    private AlignedBuffer<T> snapshot;
    private int groups;
    private int nextBalance;
    private int cautiousExtrapolations;
    private double cautiousReach;
    private double stiffestSeen;
    private bool isQuadratic;
    private bool isCalibrated;

    /// <summary>Guesses a first scale, unless the last solve's is to be kept.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Start(Trial<T, TLanes> start, bool isQuadratic, bool isWarm)
    {
        (this.isQuadratic, groups, isCalibrated) = (isQuadratic, start.Estimate.Count, false);
        (nextBalance, cautiousExtrapolations, stiffestSeen) = (0, 0, 0);
        snapshot = snapshot.AtLeast(Math.Max(1, evaluator.Terms.ProxParts.Length) + 1, evaluator.Dimension);
        if (isWarm)
        {
            return;
        }

        metric.Scale = groups;
        if (metric.IsCurved)
        {
            return;
        }

        double declared = 0;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            declared += part.Lipschitz ?? (part.Function.Has(FunctionTraits.KnownCurvature) ? 0 : part.Function.Lipschitz ?? 0);
        }

        // With nothing to go by, the first step is as long as the start, or 1.
        double length = Vectors<T>.LargestMagnitude(start.Estimate.Base), pull = Vectors<T>.LargestMagnitude(start.Estimate.Gradient);
        metric.Guess(declared > 0 && double.IsFinite(declared) ? 1 / declared : pull > 0 ? Math.Max(length, 1) / pull : 1);
    }

    /// <summary>Shortens the steps after one that gave no finite result.</summary>
    public void Retreat()
    {
        metric.Scale /= 64;
        isCalibrated = true;
    }

    /// <summary>Whether a plain step was short enough. Either way, the next steps learn from it.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AcceptsStep(Trial<T, TLanes> current, Trial<T, TLanes> trial, int iteration)
    {
        Move move = trial.Since(current);
        double stiffness = !move.IsCurved ? 0 : groups > 1 ? move.PeakStiffness / groups : 2 * Excess(current, trial, move) / move.SquaredLength;
        if (groups > 1 && iteration >= CautiousFrom)
        {
            stiffness = Math.Max(stiffness, StiffestStep * ErrorRatio(current, trial));
        }

        if (stiffness > StiffestStep)
        {
            metric.Scale /= Math.Clamp(stiffness, StiffestStep, LargestFactor);
            isCalibrated = stiffness < LargestFactor;
            return false;
        }

        Adapt(trial, move, iteration, largestGrowth: 2);
        return true;
    }

    /// <summary>Whether an extrapolation, with the sweep of steps after it, is to be kept. A sweep hides stiff directions, so it never lengthens the steps.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AcceptsExtrapolation(Trial<T, TLanes> current, Trial<T, TLanes> trial, int iteration, int sweep)
    {
        Move move = trial.Since(current);
        bool isAccepted = groups == 1 ? Descends(current, trial, move) : Contracts(current, trial, move, iteration);
        if (isAccepted)
        {
            Adapt(trial, move, iteration, largestGrowth: sweep > 1 ? 1 : 1.2);
        }

        return isAccepted;
    }

    /// <summary>
    /// With several groups, the scale also sets the pace of the duals against that of x. Now and then it moves toward
    /// the value at which the two have travelled equally far, as far as the curvature allows.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Balance(Trial<T, TLanes> current, int iteration)
    {
        if (iteration < nextBalance || iteration >= CautiousFrom)
        {
            return;
        }

        if (nextBalance > 0)
        {
            (double primal, double dual) = current.TravelSince(ref snapshot.Head(0));
            double factor = Math.Min(Math.Clamp(Math.Pow(primal / dual, 0.25), 0.1, 10), 1.2 / stiffestSeen);
            if ((factor < 0.5 && current.Scale > Scalar.Epsilon<T>()) || (factor > 2 && HasRoomToGrow(current.Estimate)))
            {
                metric.Scale = current.Scale * factor;
            }
        }

        current.TargetRows.CopyTo(snapshot.All);
        (nextBalance, stiffestSeen) = (iteration + 16 + (iteration / 4), 0);
    }

    // An input that is all subgradient has no digits left for x. When each coordinate is on its own, one that is held at a
    // bound loses nothing by that, and only the part of the gradient that moves x counts.
    private bool HasRoomToGrow(Estimate<T> estimate)
    {
        bool isSeparable = groups == 1;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            isSeparable &= part.Function.Has(FunctionTraits.Separable);
        }

        ReadOnlySpan<T> pull = isSeparable ? estimate.Residual : estimate.Gradient;
        double stride = 0, length = 0;
        for (int j = 0; j < estimate.Steps.Length; j++)
        {
            (stride, length) = (stride + Math.Abs((estimate.Steps[j] * pull[j]).Widen()), length + Math.Abs(estimate.Base[j].Widen()));
        }

        return stride < 16 * length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ValueRounding(Trial<T, TLanes> trial) => 8 * Scalar.Epsilon<T>() * (Math.Abs(trial.SmoothValue) + Math.Abs(trial.Penalty));

    // How far f ends above its tangent. The trapezoid rule is exact for quadratics, and better than values that cancel.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Excess(Trial<T, TLanes> current, Trial<T, TLanes> trial, in Move move) =>
        isQuadratic || move.Bend < 64 * ValueRounding(trial) ? move.Bend / 2
        : new Secant(trial.SmoothValue - current.SmoothValue - move.Slope, move.Bend, move.SquaredLength).Epsilon;

    // With one group the objective is the guard. Below its rounding, the residuals at the two ends tell which way it went.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Descends(Trial<T, TLanes> current, Trial<T, TLanes> trial, in Move move)
    {
        double rise = (isQuadratic ? move.Slope + (move.Bend / 2) : trial.SmoothValue - current.SmoothValue) + (trial.Penalty - current.Penalty);
        double rounding = ValueRounding(current) + (8 * move.Rounding);
        return rise < -rounding || (rise <= rounding && (move.ResidualSlope < 0 || trial.SquaredResidual < current.SquaredResidual));
    }

    // With several groups the residual is the guard. A bounded gradient keeps it small far from the solution, so f must not leap either.
    private bool Contracts(Trial<T, TLanes> current, Trial<T, TLanes> trial, in Move move, int iteration)
    {
        if (!(trial.SquaredResidual <= current.SquaredResidual) || (!isQuadratic && Excess(current, trial, move) > Math.Abs(current.SmoothValue) + (groups * current.Scale * current.SquaredResidual)))
        {
            return false;
        }

        if (iteration < CautiousFrom)
        {
            return true;
        }

        // These limits have a finite sum, so extrapolations cannot undo what the plain steps gain.
        cautiousReach = cautiousExtrapolations++ == 0 ? 1e6 * Math.Sqrt(current.Scale * current.SquaredResidual) : cautiousReach;
        return trial.InputDistance(current) <= cautiousReach / Math.Pow(cautiousExtrapolations, 1.1);
    }

    // 2Σε_i over Σ‖x̃_i − x‖², which Algorithm 5 needs to be below 1, with a margin.
    private double ErrorRatio(Trial<T, TLanes> current, Trial<T, TLanes> trial)
    {
        ReadOnlySpan<T> x = current.Estimate.Base, gradient = current.Estimate.Gradient, inverseSteps = trial.Estimate.InverseSteps;
        Span<T> far = spare[0];
        double bend = 0, length = 0, rounding = 0;
        for (int i = 0; i < groups; i++)
        {
            ReadOnlySpan<T> point = trial.Estimate.Point(i);
            evaluator.Gradient(point, far);
            for (int j = 0; j < x.Length; j++)
            {
                double d = (point[j] - x[j]).Widen();
                bend += (far[j] - gradient[j]).Widen() * d / groups;
                length += d * d * inverseSteps[j].Widen();
                rounding += (T.Abs(gradient[j]) + T.Abs(x[j] * inverseSteps[j])).Widen() * Math.Abs(d);
            }
        }

        return bend > 8 * Scalar.Epsilon<T>() * rounding ? (isQuadratic ? 1 : 2) * bend / (0.95 * length) : 0;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Adapt(Trial<T, TLanes> trial, in Move move, int iteration, double largestGrowth)
    {
        double stiffness = move.IsCurved ? move.PeakStiffness / groups : 0;
        stiffestSeen = Math.Max(stiffestSeen, stiffness);
        isCalibrated |= stiffness > 0.05;
        if (groups > 1)
        {
            // Each change costs the memory of the extrapolation, so only a scale that is far off changes at once.
            if (stiffness > 2 * StiffestStep)
            {
                metric.Scale /= Math.Min(stiffness, 4);
            }
            else if (!isCalibrated && move.IsCurved && iteration < 16 && HasRoomToGrow(trial.Estimate))
            {
                metric.Scale *= Math.Min(0.5 / stiffness, LargestFactor);
            }
        }
        else if (move.IsCurved)
        {
            metric.Scale *= Math.Clamp(1 / stiffness, 0.5, isCalibrated ? largestGrowth : LargestFactor);
        }
        else if ((move.IsFlat || !isCalibrated) && HasRoomToGrow(trial.Estimate))
        {
            // Rounding hides the curvature either because there is none or because the move was far too short.
            metric.Scale *= move.IsFlat ? 4 : 64;
        }
    }
}
