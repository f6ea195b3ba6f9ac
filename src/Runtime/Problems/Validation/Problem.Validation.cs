using Spingarn.Validation;

namespace Spingarn;

public sealed partial class Problem<T>
{
    /// <summary>
    /// Samples each function, and reports gradients that disagree with their values, Lipschitz constants that are too
    /// small, functions that are not convex, and proxes that are not proximal operators. The samples are the same at
    /// every call. It allocates and evaluates each function thousands of times, so it belongs in a test.
    /// </summary>
    /// <param name="around">The point to sample around; by default the origin.</param>
    /// <param name="scale">The typical distance of a coordinate from that point. Samples lie from a hundredth to a thousand times as far.</param>
    /// <exception cref="ArgumentException">The point has the wrong length or is not finite, the scale is not positive and finite, or the terms are malformed.</exception>
    public ValidationReport Validate(ReadOnlySpan<T> around = default, double scale = 1)
    {
        if (!around.IsEmpty)
        {
            Require.Finite(around, Dimension, nameof(Validate));
        }

        if (!(Scalar.From<T>(scale) > T.Zero && T.IsFinite(Scalar.From<T>(scale))))
        {
            throw new ArgumentOutOfRangeException(nameof(scale), scale, "The scale must be positive and finite.");
        }

        double[] center = around.IsEmpty ? new double[Dimension] : Copies.Widen(around);
        TermList<T> terms = Evaluator<T>.Of(this).Terms;
        List<ValidationFinding> findings = [];
        foreach (Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            var subject = new Subject<T>(part.Function, part.Label, new(center, scale));
            SmoothCheck<T>.Run(subject, part.Function, part.Lipschitz ?? part.Function.Lipschitz);
            findings.AddRange(subject.Findings);
        }

        foreach (Part<IProxFunction<T>> part in terms.ProxParts)
        {
            var subject = new Subject<T>(part.Function, part.Label, part.Map is null ? new(center, scale) : Sampler.OfImage(part.Map, center, scale));
            new ProxCheck<T>(subject, part.Function).Run();
            findings.AddRange(subject.Findings);
        }

        return new(findings);
    }
}
