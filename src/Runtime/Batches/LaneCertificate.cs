namespace Spingarn;

/// <summary>Offers the point in a table's first lane as a candidate, so that it gets its certificate as any other does.</summary>
internal static class LaneCertificate
{
    public static Certificate Write<T>(Problem<T> problem, LaneTable<T> table)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = table.Dimension;
        var iterate = new Iterate<T>(n) { SumMultiplier = table.Of(0, LaneFigure.Multiplier).Widen() };
        iterate.Shape(count: 1, room: 1, primary: 0);
        for (int j = 0; j < n; j++)
        {
            iterate.Base[j] = iterate.Answer[j] = table.Of(0, LaneField.Point, j);
            iterate.Subgradient(0)[j] = table.Of(0, LaneField.Subgradient, j);
            iterate.Steps[j] = T.One / Unsafe.Add(ref table.Hessian, LaneTable<T>.At(j, j, n));
        }

        var evaluator = Evaluator<T>.Of(problem);
        var plan = new MergePlan<T>(evaluator);
        plan.Build(mayMergeTotalVariation: false);
        var candidate = new ConsensusCandidate<T, Lanes1<T>>(evaluator, new(evaluator), plan);
        candidate.Take(iterate, SolveAlgorithm.Lanes);
        return new CertificateWriter<T>(evaluator).Write(candidate, evaluator.Objective(iterate.Answer));
    }
}
