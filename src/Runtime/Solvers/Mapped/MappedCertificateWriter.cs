namespace Spingarn;

/// <summary>Turns a reading into a certificate on the problem's own terms.</summary>
internal static class MappedCertificateWriter
{
    public static Certificate Write<T>(MappedModel<T> model, Reading<T> reading)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (Evaluator<T> evaluator, int n) = (model.Evaluator, model.Dimension);
        T[] x = model.Smooth.Narrow(reading.X).ToArray();
        TermCertificate Term(int term)
        {
            var gradient = new T[n];
            evaluator.Terms.SmoothOf(term)?.Gradient(x, gradient, evaluator.Scratch);
            (T[] point, T[] steps, double[] s) = (x, [.. x.Select(_ => T.One)], new double[n]);
            if (evaluator.Terms.ProxPosition(term) is int k and not Pairing.None)
            {
                Block<T> block = model.Blocks.All[k];
                (point, steps, s) = (new T[block.Length], new T[block.Length], block.Of(reading.S).ToArray());
                Scalar.Narrow(block.Of(reading.Z), point.AsSpan());
                Blocks<T>.Steps(block, reading.Weights, steps);

                // A row that was excused still gets a point inside its bounds.
                (block.Function as Bounds<T>)?.Prox(point, T.One, point);
            }

            return new()
            {
                Point = CertificateWriter.Widen<T>(point),
                Steps = CertificateWriter.Widen<T>(steps),
                ProxSubgradient = [.. s],
                Subgradient = [.. gradient.Zip(MappedResiduals.PullBack(evaluator.Terms.MapOf(term), s, n), (g, force) => g.Widen() + force)],
            };
        }

        return MappedResiduals.Claim(evaluator.Terms, new()
        {
            IsSinglePrecision = typeof(T) == typeof(float),
            BasePoint = CertificateWriter.Widen<T>(x),
            Solution = CertificateWriter.Widen<T>(x),
            Terms = [.. Enumerable.Range(0, evaluator.Terms.Count).Select(Term)],
            Objective = reading.Objective,
        });
    }
}
