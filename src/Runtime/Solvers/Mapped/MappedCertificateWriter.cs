namespace Spingarn;

/// <summary>Turns a reading into a certificate on the problem's own terms.</summary>
internal static class MappedCertificateWriter
{
    public static Certificate Write<T>(MappedModel<T> model, Reading<T> reading)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Evaluator<T> evaluator = model.Evaluator;
        T[] x = model.Smooth.Narrow(reading.X).ToArray();
        TermCertificate Term(int term)
        {
            var footprint = Footprint<T>.Of(evaluator.Terms, term);
            (T[] point, T[] steps, double[] s) = ([], [], []);
            if (evaluator.Terms.ProxPosition(term) is int k and not Pairing.None)
            {
                Block<T> block = model.Blocks.All[k];
                (point, steps, s) = (new T[block.Length], new T[block.Length], block.Of(reading.S).ToArray());
                Scalar.Narrow(block.Of(reading.Z), point.AsSpan());
                Blocks<T>.Steps(block, reading.Weights, steps);

                // A row that was excused still gets a point inside its bounds.
                (block.Function as Bounds<T>)?.Prox(point, T.One, point);
            }
            else if (footprint.Coordinates is null)
            {
                (point, steps, s) = (x, [.. x.Select(_ => T.One)], new double[x.Length]);
            }

            return footprint.WithSubgradient(new() { Point = CertificateWriter.Widen<T>(point), Steps = CertificateWriter.Widen<T>(steps), ProxSubgradient = [.. s] }, x, evaluator.Scratch);
        }

        System.Collections.Immutable.ImmutableArray<double> basePoint = CertificateWriter.Widen<T>(x);
        var tally = new MappedTally<T>(evaluator.Terms, basePoint);
        return tally.Claim(new()
        {
            IsSinglePrecision = typeof(T) == typeof(float),
            BasePoint = basePoint,
            Solution = basePoint,
            Terms = [.. Enumerable.Range(0, evaluator.Terms.Count).Select(i => tally.Add(i, Term(i)))],
            Objective = reading.Objective,
        });
    }
}
