namespace Spingarn;

/// <summary>minimize f(x) + φ(A·x), with all that follows from its matrices. A solver keeps it while they stay the same.</summary>
internal sealed class MappedModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CurvatureProbe<T> probe;
    private readonly T[] probed;
    private bool isScaled;

    public MappedModel(Evaluator<T> evaluator, CurvatureProbe<T> probe)
    {
        (Evaluator, this.probe, Dimension) = (evaluator, probe, evaluator.Dimension);
        (Smooth, Blocks) = (new(evaluator), new(evaluator));
        Scaling = new(Blocks);
        (Steady, Changing) = NormalSystem.Pair(Smooth.Hessian, Blocks.Map, Blocks.Entries, hasRest: !Smooth.IsQuadratic);
        Condensed = Smooth.IsQuadratic && Smooth.Hessian.IsStored && Blocks.Entries is SparseMatrix entries ? CondensedForm.IfSmall(Smooth.Hessian, entries) : null;
        (Curvature, probed) = Smooth.IsQuadratic ? (Smooth.Hessian.Diagonal, []) : (NewColumns(), new T[Dimension]);
    }

    public Evaluator<T> Evaluator { get; }

    public int Dimension { get; }

    public SmoothPart<T> Smooth { get; }

    public Blocks<T> Blocks { get; }

    public Scaling<T> Scaling { get; }

    /// <summary>The system of the ordinary steps.</summary>
    public NormalSystem Steady { get; }

    /// <summary>The system of Newton steps, which leave the other one's factor alone.</summary>
    public NormalSystem Changing { get; }

    /// <summary>The problem in its multipliers alone, if it is small and quadratic.</summary>
    public CondensedForm? Condensed { get; }

    /// <summary>The diagonal of the Hessian of f, as last estimated.</summary>
    public double[] Curvature { get; }

    /// <summary>With constraints alone, any common point is a solution.</summary>
    public bool HasObjective { get; private set; }

    /// <summary>Whether K can be factored, and f is quadratic or small enough to measure.</summary>
    public bool TakesNewtonSteps => (Smooth.IsQuadratic || Changing.Rest is not null) && Changing is not IterativeSystem;

    /// <summary>A vector with an entry for each coordinate.</summary>
    public double[] NewColumns() => Padded.New(Dimension);

    /// <summary>A vector with an entry for each row.</summary>
    public double[] NewRows() => Padded.New(Blocks.Rows);

    /// <summary>Whether the terms still have the matrices that this was made for.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Fits()
    {
        if (!Blocks.Fits() || !Smooth.Fits(out bool isReweighed))
        {
            return false;
        }

        isScaled &= !isReweighed;
        return true;
    }

    /// <summary>Reads the vectors of the terms, and works out the units again if something that they depend on may have changed.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Bind(double[] x)
    {
        bool isOfOtherKind = Blocks.Bind();
        Smooth.Bind();
        HasObjective = !Evaluator.Terms.SmoothParts.IsEmpty || Blocks.HasPenalty;
        if (isScaled && !isOfOtherKind && Smooth.IsQuadratic && Blocks.Entries is not null)
        {
            return;
        }

        if (Blocks.Entries is null)
        {
            Steady.Forget();
            Changing.Forget();
        }

        Array.Clear(Curvature, 0, probed.Length);
        Estimate(x, byCoordinate: true);
        Scaling.Equilibrate(Curvature);
        if (Condensed?.Refresh() == true)
        {
            Scaling.Adopt(Condensed.Compliances);
        }

        isScaled = true;
    }

    /// <summary>Estimates the curvature at x, unless f is quadratic. Measuring each coordinate takes a gradient for each.</summary>
    public void Estimate(double[] x, bool byCoordinate)
    {
        const int MostMeasured = 256;
        if (Smooth.IsQuadratic)
        {
            return;
        }

        Array.Clear(probed);
        if (!probe.AddKnown(probed) && !(byCoordinate && Dimension <= MostMeasured && probe.Measure(Smooth.Narrow(x), probed)))
        {
            probe.Estimate(Smooth.Narrow(x), probed);
        }

        for (int j = 0; j < Dimension; j++)
        {
            Curvature[j] = Math.Max(T.IsFinite(probed[j]) ? probed[j].Widen() : 0, Smooth.Hessian.Diagonal[j]);
        }
    }
}
