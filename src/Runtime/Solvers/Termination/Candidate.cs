namespace Spingarn;

/// <summary>
/// A point x with its gradient, and for each φ a point z with a subgradient s ∈ ∂φ(z). Every answer and every certificate is one of
/// these, however its x was reached. A subclass knows how its method stores them, and holds no rule of the stop test.
/// </summary>
internal abstract class Candidate<T>(Evaluator<T> evaluator, Columns columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Evaluator<T> Evaluator => evaluator;

    /// <summary>Valid once <see cref="Prepare"/> has run.</summary>
    public Columns Columns => columns;

    /// <summary>Whether there is a point, with finite numbers.</summary>
    public bool IsFinite { get; protected set; }

    /// <summary>What proposed it.</summary>
    public SolveAlgorithm Source { get; protected set; }

    /// <summary>The objective without the constraints, as last measured.</summary>
    public double Objective { get; protected set; }

    /// <summary>With constraints alone there is no objective, and any common point is a solution.</summary>
    public bool HasObjective { get; protected set; }

    /// <summary>
    /// A scale for the objective if x is the origin for all purposes, where nothing has a size of its own; otherwise null.
    /// </summary>
    public double? OriginScale { get; protected set; }

    /// <summary>Whether any function can have numbers inside it whose rounding the residual does not show.</summary>
    public virtual bool MayHideRounding => true;

    /// <summary>Whether it has a copy of its best point, which survives a step that is cut short.</summary>
    public virtual bool KeepsBestPoint => false;

    /// <summary>The point that a solve returns.</summary>
    public abstract ReadOnlySpan<T> Answer { get; }

    /// <summary>The point where the gradients were taken.</summary>
    public abstract ReadOnlySpan<T> BasePoint { get; }

    /// <summary>The steps of a certificate, if all terms share them.</summary>
    public virtual ReadOnlySpan<T> SharedSteps => [];

    /// <summary>The paper's ‖Σu_i‖.</summary>
    public abstract double Stationarity();

    /// <summary>The paper's max‖x̃_i − x̃_l‖, or the largest distance from a z to its A·x.</summary>
    public abstract double Consensus();

    /// <summary>The paper's Σε_i.</summary>
    public virtual double Epsilon() => 0;

    public abstract SolveProgress Progress(int iterations);

    /// <summary>Whether it could pass, by a test that costs less than a step.</summary>
    public abstract bool Screen(int iteration);

    /// <summary>
    /// Fills the <see cref="Columns"/>. Measuring the objective and the curvature costs evaluations, so older figures may reject a
    /// candidate, though only fresh ones may accept it.
    /// </summary>
    /// <returns>
    /// The excess above which it is rejected unmeasured: infinite if there are no older figures, and null if they are fresh.
    /// </returns>
    public abstract double? Prepare(int iteration);

    /// <summary>Takes fresh figures, and returns whether they are numbers.</summary>
    public abstract bool Measure(int iteration);

    /// <summary>Measures how well the points z agree with x.</summary>
    public abstract RowSums MeasureRows(in ColumnSums sums, bool isAtFloor);

    /// <summary>
    /// What the misses that <see cref="MeasureRows"/> found could cost, beyond their rounding and wherever the origin is.
    /// </summary>
    public abstract double PriceMisses(in ColumnSums sums);

    /// <summary>Whether what the proxes gave stays the same under other steps, where the stop test has no scale to tell.</summary>
    public virtual bool SurvivesRecheck(in ColumnSums sums) => true;

    /// <summary>An upper bound on r′H⁻¹r/2 for a residual of at most these magnitudes, if a factor of H is at hand.</summary>
    public virtual double? BoundDecrement(double[] magnitudes) => null;

    /// <summary>
    /// Writes the diagonal of the augmented Lagrangian's Hessian without its kinks, or with them a positive one that is near
    /// it.
    /// </summary>
    public abstract void LagrangianDiagonal(double[] diagonal, bool hasKinks);

    /// <summary>Writes how the augmented Lagrangian's gradient changes when x moves, and returns whether that is finite.</summary>
    /// <param name="move">The move.</param>
    /// <param name="change">Gets the change.</param>
    /// <param name="hasKinks">If false, every row that reads several coordinates counts as held, and all else of the φ is left out.</param>
    public abstract bool LagrangianChange(double[] move, double[] change, bool hasKinks);

    /// <summary>Writes the point of one φ and the reciprocals of its steps.</summary>
    public abstract void CopyProx(int prox, Span<T> point, Span<T> inverseSteps);

    /// <summary>Takes note of how it fared in the stop test, and says how near it is to its rounding.</summary>
    /// <param name="excess">The largest ratio of a residual to its allowance, or infinity if that was not worked out.</param>
    /// <param name="innerRounding">What the rounding inside the functions is worth in the objective.</param>
    public abstract Headway Record(double excess, double innerRounding);

    /// <summary>Becomes the same point with its negligible entries at exactly zero, if that is another finite point.</summary>
    public virtual bool SnapToZero() => false;

    /// <summary>Becomes the point that a solve with this status returns, and writes its answer. Returns false if there is none.</summary>
    public abstract bool Conclude(SolveStatus status, ReadOnlySpan<T> startOfRay, Span<T> answer, out SolveResult figures);

    /// <summary>Writes the subgradient of one φ.</summary>
    public abstract void CopyMultipliers(int prox, Span<T> multipliers);

    /// <summary>Whether a term's certificate may list only the coordinates that the term touches.</summary>
    public abstract bool MayListSlice(int term);

    /// <summary>A copy of a term's point, and a certificate with the subgradient of its φ and any steps of its own.</summary>
    public abstract (T[] Point, TermCertificate Term) Explain(int term);
}
