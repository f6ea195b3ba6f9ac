namespace Spingarn;

/// <summary>minimize f(x) + φ(A·x), with all that follows from its matrices. A solver keeps it while they stay the same.</summary>
internal sealed class StackedModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to this order a gradient for each coordinate costs no more than the factorization that follows.
    private const int MostMeasured = 256;

    private readonly CurvatureProbe<T> probe;
    private readonly T[] probed;
    private bool isScaled;

    public StackedModel(Evaluator<T> evaluator, CurvatureProbe<T> probe)
    {
        Evaluator = evaluator;
        this.probe = probe;
        Dimension = evaluator.Dimension;
        Smooth = new(evaluator);
        Blocks = new(evaluator);
        Equilibration = new(Blocks);
        (AdmmKkt, NewtonKkt) = KktSolver.Pair(Smooth.Hessian, Blocks.Map, Blocks.Entries, hasRest: !Smooth.IsQuadratic);
        if (Smooth.IsQuadratic && Smooth.Hessian.IsStored && Blocks.Entries is SparseMatrix entries)
        {
            Condensed = CondensedForm.IfSmall(Smooth.Hessian, entries);
        }

        Curvature = Smooth.IsQuadratic ? Smooth.Hessian.Diagonal : NewColumns();
        RootCurvature = NewColumns();
        probed = Smooth.IsQuadratic ? [] : new T[Dimension];
    }

    public Evaluator<T> Evaluator { get; }

    public int Dimension { get; }

    public SmoothPart<T> Smooth { get; }

    public Blocks<T> Blocks { get; }

    public Equilibration<T> Equilibration { get; }

    /// <summary>The system of the ADMM steps.</summary>
    public KktSolver AdmmKkt { get; }

    /// <summary>The system of Newton steps, which leave the other one's factor alone.</summary>
    public KktSolver NewtonKkt { get; }

    /// <summary>The problem in its multipliers alone, if it is small and quadratic.</summary>
    public CondensedForm? Condensed { get; }

    /// <summary>The diagonal of the Hessian of f, as last estimated.</summary>
    public double[] Curvature { get; }

    public double[] RootCurvature { get; }

    /// <summary>With constraints alone, any common point is a solution.</summary>
    public bool HasObjective { get; private set; }

    /// <summary>Whether K can be factored, and f is quadratic or small enough to measure.</summary>
    public bool TakesNewtonSteps =>
        (Smooth.IsQuadratic || NewtonKkt.Rest is not null) && NewtonKkt.Kind != LinearSolverKind.ConjugateGradient;

    /// <summary>How many matrices it has factored in all.</summary>
    public int Factorizations
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => AdmmKkt.Factorizations + NewtonKkt.Factorizations + (Condensed?.Factorizations ?? 0);
    }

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

    /// <summary>Reads the vectors of the terms, and equilibrates again if something that they depend on may have changed.</summary>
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
            AdmmKkt.Forget();
            NewtonKkt.Forget();
        }

        Array.Clear(Curvature, 0, probed.Length);
        EstimateCurvature(x, byCoordinate: true);
        Equilibration.Equilibrate(Curvature);
        if (Condensed?.Refresh() == true)
        {
            Equilibration.Adopt(Condensed.DualDiagonal);
        }

        isScaled = true;
    }

    /// <summary>Estimates the curvature at x, unless f is quadratic. Measuring each coordinate takes a gradient for each.</summary>
    public void EstimateCurvature(double[] x, bool byCoordinate)
    {
        if (!Smooth.IsQuadratic)
        {
            Probe(x, byCoordinate);
        }

        Padded.SquareRoot(Curvature, RootCurvature);
    }

    private void Probe(double[] x, bool byCoordinate)
    {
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
