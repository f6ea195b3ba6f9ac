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

    // One move says nothing of the curvature on a scale further than this from its own.
    private const double LargestFactor = 1e3;

    // Once the scale is calibrated, a plain step may double it. An extrapolated move leans toward the flat directions, so it
    // counts for less.
    private const double StepGrowth = 2;
    private const double ExtrapolationGrowth = 1.2;

    // The scale is calibrated when a step times the curvature has reached this.
    private const double CalibratedStep = 0.05;

    // The factors for a move that was flat, and for one that rounding hid or that overflowed.
    private const double FlatGrowth = 4;
    private const double BlindFactor = 64;

    // With several groups the scale is balanced after this many iterations and a quarter of those so far. It changes by the fourth
    // root of the squared distances' ratio, within a factor, and only if that is more than the least change.
    private const int BalancePause = 16;
    private const double MostBalanceChange = 10;
    private const double LeastBalanceChange = 2;

    // The step times the curvature that balancing may lead to, which is below the stiffest.
    private const double BalancedStep = 1.2;

    // A step may be this many times as long as x before the prox's input loses digits of x.
    private const double LongestStride = 16;

    // The k-th cautious extrapolation may move this many plain steps, over k to a power above 1.
    private const double CautiousSteps = 1e6;
    private const double CautiousDecay = 1.1;

    // The paper's σ² in the error test.
    private const double SquaredSigma = 0.95;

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
        this.isQuadratic = isQuadratic;
        groups = start.Iterate.Count;
        isCalibrated = false;
        nextBalance = 0;
        cautiousExtrapolations = 0;
        stiffestSeen = 0;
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
            double? own = part.Function.Has(FunctionTraits.KnownCurvature) ? 0 : part.Lipschitz ?? part.Function.Lipschitz;
            declared += part.Lipschitz ?? own ?? 0;
        }

        // With nothing to go by, the first step is as long as the start, or 1.
        double length = Vectors<T>.LargestMagnitude(start.Iterate.Base);
        double slope = Vectors<T>.LargestMagnitude(start.Iterate.Gradient);
        double blindStep = slope > 0 ? Math.Max(length, 1) / slope : 1;
        metric.Guess(declared > 0 && double.IsFinite(declared) ? 1 / declared : blindStep);
    }

    /// <summary>Shortens the steps after one that gave no finite result.</summary>
    public void Retreat()
    {
        metric.Scale /= BlindFactor;
        isCalibrated = true;
    }

    /// <summary>Whether a plain step was short enough. Either way, the next steps learn from it.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AcceptsStep(Trial<T, TLanes> current, Trial<T, TLanes> trial, int iteration)
    {
        Move move = trial.Since(current);
        double stepCurvature = 0;
        if (move.IsCurved)
        {
            stepCurvature = groups > 1 ? move.PeakStiffness / groups : 2 * Excess(current, trial, move) / move.SquaredLength;
        }

        if (groups > 1 && iteration >= CautiousFrom)
        {
            stepCurvature = Math.Max(stepCurvature, StiffestStep * ErrorRatio(current, trial));
        }

        if (stepCurvature > StiffestStep)
        {
            metric.Scale /= Math.Clamp(stepCurvature, StiffestStep, LargestFactor);
            isCalibrated = stepCurvature < LargestFactor;
            return false;
        }

        Adapt(trial, move, iteration, StepGrowth);
        return true;
    }

    /// <summary>
    /// Whether an extrapolation, with the sweep of steps after it, is to be kept. A sweep hides stiff directions, so it never
    /// lengthens the steps.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AcceptsExtrapolation(Trial<T, TLanes> current, Trial<T, TLanes> trial, int iteration, int sweep)
    {
        Move move = trial.Since(current);
        bool isAccepted = groups == 1 ? Descends(current, trial, move) : Contracts(current, trial, move, iteration);
        if (isAccepted)
        {
            Adapt(trial, move, iteration, sweep > 1 ? 1 : ExtrapolationGrowth);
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
            double wanted = Math.Clamp(Math.Pow(primal / dual, 0.25), 1 / MostBalanceChange, MostBalanceChange);
            double factor = Math.Min(wanted, BalancedStep / stiffestSeen);
            bool shrinks = factor < 1 / LeastBalanceChange && current.Scale > Scalar.Epsilon<T>();
            if (shrinks || (factor > LeastBalanceChange && HasRoomToGrow(current.Iterate)))
            {
                metric.Scale = current.Scale * factor;
            }
        }

        current.TargetRows.CopyTo(snapshot.All);
        nextBalance = iteration + BalancePause + (iteration / 4);
        stiffestSeen = 0;
    }

    // An input that is all subgradient has no digits left for x. When each coordinate is on its own, one that is held at a
    // bound loses nothing by that, and only the part of the gradient that moves x counts.
    private bool HasRoomToGrow(Iterate<T> iterate)
    {
        bool isSeparable = groups == 1;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            isSeparable &= part.Function.Has(FunctionTraits.Separable);
        }

        ReadOnlySpan<T> moving = isSeparable ? iterate.Residual : iterate.Gradient;
        double stride = 0, length = 0;
        for (int j = 0; j < iterate.Steps.Length; j++)
        {
            stride += Math.Abs((iterate.Steps[j] * moving[j]).Widen());
            length += Math.Abs(iterate.Base[j].Widen());
        }

        return stride < LongestStride * length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ValueRounding(Trial<T, TLanes> trial) =>
        Move.Margin * Scalar.Epsilon<T>() * (Math.Abs(trial.SmoothValue) + Math.Abs(trial.Penalty));

    // How far f ends above its tangent. The trapezoid rule is exact for quadratics, and better than values that cancel.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Excess(Trial<T, TLanes> current, Trial<T, TLanes> trial, in Move move) =>
        isQuadratic || move.Curvature < Move.Margin * Move.Margin * ValueRounding(trial)
            ? move.Curvature / 2
            : new Secant(trial.SmoothValue - current.SmoothValue - move.Slope, move.Curvature, move.SquaredLength).Epsilon;

    // With one group the objective is the guard. Below its rounding, the residuals at the two ends tell which way it went.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Descends(Trial<T, TLanes> current, Trial<T, TLanes> trial, in Move move)
    {
        double smoothRise = isQuadratic ? move.Slope + (move.Curvature / 2) : trial.SmoothValue - current.SmoothValue;
        double rise = smoothRise + (trial.Penalty - current.Penalty);
        double rounding = ValueRounding(current) + (Move.Margin * move.Rounding);
        return rise < -rounding || (rise <= rounding && (move.ResidualSlope < 0 || trial.SquaredResidual < current.SquaredResidual));
    }

    // With several groups the residual is the guard. A bounded gradient keeps it small far from the solution, so f must not jump either.
    private bool Contracts(Trial<T, TLanes> current, Trial<T, TLanes> trial, in Move move, int iteration)
    {
        double largestExcess = Math.Abs(current.SmoothValue) + (groups * current.Scale * current.SquaredResidual);
        if (!(trial.SquaredResidual <= current.SquaredResidual) || (!isQuadratic && Excess(current, trial, move) > largestExcess))
        {
            return false;
        }

        if (iteration < CautiousFrom)
        {
            return true;
        }

        // These limits have a finite sum, so extrapolations cannot undo what the plain steps gain.
        cautiousReach = cautiousExtrapolations++ == 0 ? CautiousSteps * Math.Sqrt(current.Scale * current.SquaredResidual) : cautiousReach;
        return trial.InputDistance(current) <= cautiousReach / Math.Pow(cautiousExtrapolations, CautiousDecay);
    }

    // 2Σε_i over Σ‖x̃_i − x‖², which Algorithm 5 needs to be below 1, with a margin.
    private double ErrorRatio(Trial<T, TLanes> current, Trial<T, TLanes> trial)
    {
        ReadOnlySpan<T> x = current.Iterate.Base;
        ReadOnlySpan<T> gradient = current.Iterate.Gradient;
        ReadOnlySpan<T> inverseSteps = trial.Iterate.InverseSteps;
        Span<T> far = spare[0];
        double curvature = 0, length = 0, rounding = 0;
        for (int i = 0; i < groups; i++)
        {
            ReadOnlySpan<T> point = trial.Iterate.Point(i);
            evaluator.Gradient(point, far);
            for (int j = 0; j < x.Length; j++)
            {
                double d = (point[j] - x[j]).Widen();
                curvature += (far[j] - gradient[j]).Widen() * d / groups;
                length += d * d * inverseSteps[j].Widen();
                rounding += (T.Abs(gradient[j]) + T.Abs(x[j] * inverseSteps[j])).Widen() * Math.Abs(d);
            }
        }

        double errorBound = isQuadratic ? curvature : 2 * curvature;
        return curvature > Move.Margin * Scalar.Epsilon<T>() * rounding ? errorBound / (SquaredSigma * length) : 0;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Adapt(Trial<T, TLanes> trial, in Move move, int iteration, double largestGrowth)
    {
        double stepCurvature = move.IsCurved ? move.PeakStiffness / groups : 0;
        stiffestSeen = Math.Max(stiffestSeen, stepCurvature);
        isCalibrated |= stepCurvature > CalibratedStep;
        if (groups > 1)
        {
            // Each change costs the memory of the extrapolation, so only a scale that is far off changes at once.
            if (stepCurvature > 2 * StiffestStep)
            {
                metric.Scale /= Math.Min(stepCurvature, FlatGrowth);
            }
            else if (!isCalibrated && move.IsCurved && iteration < BalancePause && HasRoomToGrow(trial.Iterate))
            {
                metric.Scale *= Math.Min(0.5 / stepCurvature, LargestFactor);
            }
        }
        else if (move.IsCurved)
        {
            metric.Scale *= Math.Clamp(1 / stepCurvature, 1 / StepGrowth, isCalibrated ? largestGrowth : LargestFactor);
        }
        else if ((move.IsFlat || !isCalibrated) && HasRoomToGrow(trial.Iterate))
        {
            // Rounding hides the curvature either because there is none or because the move was far too short.
            metric.Scale *= move.IsFlat ? FlatGrowth : BlindFactor;
        }
    }
}
