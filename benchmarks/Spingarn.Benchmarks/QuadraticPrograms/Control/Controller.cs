namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Consecutive steps of a controller, which share their matrices.</summary>
internal sealed record Controller(QuadraticProgram[] Steps)
{
    /// <summary>What every solver is asked for, and what its answers are held to.</summary>
    public const double Tolerance = 1e-6;

    public SparseEntries P => Steps[0].P;

    public SparseEntries G => Steps[0].A;

    public int Dimension => P.Rows;

    /// <summary>Whether G is the identity, so that the bounds are on x itself.</summary>
    public bool HasSimpleBounds =>
        G.Rows == Dimension && G.Entries.Length == Dimension && G.Entries.All(entry => entry.Row == entry.Column && entry.Value == 1);

    public static Controller Of(Recording recording)
    {
        SparseEntries p = SparseEntries.Of(recording.P), g = SparseEntries.Of(recording.G);
        double[] none = [.. Enumerable.Repeat(double.NegativeInfinity, g.Rows)];
        return new([.. recording.Steps.Select(step => new QuadraticProgram(p, step.Q, g, none, step.H) { Optimum = step.Optimum })]);
    }

    /// <summary>The same steps without the bounds just below zero that rounding has left on zero rows, where 0 ≤ h is false.</summary>
    public Controller RepairZeroRows()
    {
        HashSet<int> used = [.. G.Entries.Select(entry => entry.Row)];
        return new([.. Steps.Select(step => step with { Upper = [.. step.Upper.Select((h, r) => used.Contains(r) ? h : Math.Max(h, 0))] })]);
    }

    /// <summary>Gx ≤ h as someone would write it for a solver with two-sided bounds: a row and its negative are one, and zero rows are gone.</summary>
    public Controller MergeRows()
    {
        double[][] rows = G.ToRows();
        List<int> left = [.. Enumerable.Range(0, rows.Length).Where(r => rows[r].Any(value => value != 0))];
        List<(int Row, int? Negative)> pairs = [];
        while (left is [int row, ..])
        {
            int? negative = left.Cast<int?>().FirstOrDefault(other => rows[other!.Value].SequenceEqual(rows[row].Select(value => -value)));
            left.RemoveAll(other => other == row || other == negative);
            pairs.Add((row, negative));
        }

        SparseEntries merged = SparseEntries.Of([.. pairs.Select(pair => rows[pair.Row])]);
        return new([.. Steps.Select(step => step with
        {
            A = merged,
            Lower = [.. pairs.Select(pair => pair.Negative is int other ? -step.Upper[other] : double.NegativeInfinity)],
            Upper = [.. pairs.Select(pair => step.Upper[pair.Row])],
        })]);
    }

    /// <summary>A controller's file: minimize x′Px/2 + q′x over Gx ≤ h at each step.</summary>
    public sealed record Recording(double[][] P, double[][] G, RecordedStep[] Steps);

    public sealed record RecordedStep(double[] Q, double[] H, double Optimum);
}
