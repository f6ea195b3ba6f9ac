using System.Collections.Immutable;

namespace Spingarn;

/// <summary>Turns a method's last estimate into a certificate on the problem's own terms.</summary>
internal static class CertificateWriter
{
    public static Certificate Write<T>(Evaluator<T> evaluator, Iteration<T> method, double objective)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Estimate<T> estimate = method.Estimate;
        int n = evaluator.Dimension;
        T[] point = new T[n], subgradient = new T[n], gradient = new T[n];
        ImmutableArray<TermCertificate>.Builder terms = ImmutableArray.CreateBuilder<TermCertificate>(evaluator.Terms.Count);
        for (int i = 0; i < evaluator.Terms.Count; i++)
        {
            if (method.KeepsSmoothTermsAtBase && i != evaluator.Terms.PrimaryTerm && Footprint<T>.Of(evaluator.Terms, i) is { Coordinates: not null } slice)
            {
                terms.Add(slice.WithSubgradient(new(), estimate.Base, evaluator.Scratch));
                continue;
            }

            method.Explain(i, point, subgradient);
            double epsilon = 0;
            Array.Clear(gradient);
            if (evaluator.Terms.SmoothOf(i) is ISmoothFunction<T> f)
            {
                epsilon = evaluator.Compare(f, estimate.Base, evaluator.Tangent(f, estimate.Base, gradient), gradient, point).Epsilon;
            }

            terms.Add(new()
            {
                Point = Widen<T>(point),
                Subgradient = [.. gradient.Zip(subgradient, (g, s) => g.Widen() + s.Widen())],
                ProxSubgradient = Widen<T>(subgradient),
                Epsilon = epsilon,
            });
        }

        return Residuals.Claim(new()
        {
            IsSinglePrecision = typeof(T) == typeof(float),
            BasePoint = Widen<T>(estimate.Base),
            Solution = Widen<T>(estimate.Answer),
            Steps = Widen<T>(estimate.Steps),
            Terms = terms.MoveToImmutable(),
            Objective = objective,
        });
    }

    public static ImmutableArray<double> Widen<T>(ReadOnlySpan<T> values)
        where T : unmanaged => System.Runtime.InteropServices.ImmutableCollectionsMarshal.AsImmutableArray(Copies.Widen(values));
}
