namespace Spingarn.Validation;

/// <summary>All the checks of a smooth function.</summary>
internal static class SmoothCheck<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Run(Subject<T> subject, double? lipschitz)
    {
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
