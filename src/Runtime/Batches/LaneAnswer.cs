namespace Spingarn;

/// <summary>The point in a table's first lane as a method's last estimate, so that it gets its certificate as any other does.</summary>
internal sealed class LaneAnswer<T> : Iteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TermList<T> terms;
    private readonly T[][] shares;

    private LaneAnswer(Evaluator<T> evaluator, LaneTable<T> table)
    {
        int n = table.Dimension;
        (terms, Estimate, shares, HasEstimate) = (evaluator.Terms, new(n), new T[evaluator.Terms.ProxParts.Length][], true);
        Estimate.Shape(count: 1, room: 1, primary: 0);
        for (int j = 0; j < n; j++)
        {
            Estimate.Base[j] = Estimate.Answer[j] = table.Of(0, LaneField.Point, j);
            Estimate.Subgradient(0)[j] = table.Of(0, LaneField.Subgradient, j);
            Estimate.Steps[j] = T.One / Unsafe.Add(ref table.Hessian, LaneTable<T>.At(j, j, n));
        }

        if (table.Of(0, LaneFigure.Total) > T.Zero)
        {
            SplitSimplex(table.Of(0, LaneFigure.Multiplier));
            return;
        }

        var plan = new MergePlan<T>(evaluator);
        plan.Build(mayMergeTotalVariation: false);
        SubgradientSplit.Split(evaluator, plan, group: 0, Estimate, shares);
    }

    public override Estimate<T> Estimate { get; }

    public static Certificate Certify(Problem<T> problem, LaneTable<T> table)
    {
        Evaluator<T> evaluator = Evaluator<T>.Of(problem);
        var answer = new LaneAnswer<T>(evaluator, table);
        return CertificateWriter.Write(evaluator, answer, evaluator.Objective(answer.Estimate.Answer));
    }

    public override void Start(ReadOnlySpan<T> x, SolveOptions options, Start start) => throw new NotSupportedException();

    public override SolveStatus? Advance(Limits limits) => throw new NotSupportedException();

    public override double Epsilon() => 0;

    public override ReadOnlySpan<T> PointOf(int term) => Estimate.Answer;

    public override void Explain(int term, Span<T> point, Span<T> subgradient)
    {
        Estimate.Answer.CopyTo(point);
        subgradient.Clear();
        if (terms.ProxPosition(term) is var prox and not Pairing.None)
        {
            shares[prox].CopyTo(subgradient);
        }
    }

    // The lane knows the multiplier of the sum exactly. Found again from a projection, it would have the rounding of the longest step.
    private void SplitSimplex(T multiplier)
    {
        T[] left = Estimate.Subgradient(0).ToArray();
        for (int k = 0; k < shares.Length; k++)
        {
            if (terms.ProxParts[k].Function is not Bounds<T> bounds)
            {
                shares[k] = left;
                continue;
            }

            shares[k] = new T[left.Length];
            for (int j = 0; j < left.Length; j++)
            {
                if (bounds.HasNormal(j, Estimate.Answer[j], (left[j] - multiplier).Widen()))
                {
                    (shares[k][j], left[j]) = (left[j] - multiplier, multiplier);
                }
            }
        }
    }
}
