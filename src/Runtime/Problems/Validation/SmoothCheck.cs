namespace Spingarn.Validation;

/// <summary>All the checks of a smooth function.</summary>
internal static class SmoothCheck<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Run(Subject<T> subject, ISmoothFunction<T> function, double? lipschitz)
    {
        if (function.Innermost() is Quadratic<T> { IsHalved: true })
        {
            const string Remedy = "If it is one triangle of P, use Quadratic<T>.FromTriangle; otherwise pass (p + p′)/2.";
            subject.Report(
                ValidationFindingKind.TriangularMatrix,
                $"p has entries on only one side of the diagonal, and they count half, since only its symmetric part does. {Remedy}");
        }

        bool isSampled = false;
        foreach (Segment<T> segment in Segment<T>.Sample(subject))
        {
            segment.CheckConvexity();
            isSampled |= segment.CheckGradient();
        }

        if (subject.Has(ValidationFindingKind.OutputNotWritten))
        {
            return;
        }

        if (isSampled)
        {
            new CurvatureSearch<T>(subject, lipschitz).Run();
            foreach ((double[] x, double[] y) in subject.Sampler.Pairs(2).TakeWhile(_ => !subject.Has(ValidationFindingKind.NotDifferentiable)))
            {
                new KinkSearch<T>(subject, lipschitz, x, y).Run();
            }
        }
        else
        {
            subject.ReportNotSampled();
        }
    }
}
