using Spingarn;

// Too long to unroll, and not a whole number of vectors. The center j/50 − 2, soft-thresholded by 1.
[Problem(Dimension = 203)]
internal sealed partial class FixedLarge
{
    [Smooth] public SquaredDistance<double> Fit { get; } = new(Center());
    [Prox] public L1Norm<double> Sparsity { get; } = new(1.0);

    private static double[] Center()
    {
        var center = new double[203];
        for (int j = 0; j < center.Length; j++)
        {
            center[j] = (j / 50.0) - 2;
        }

        return center;
    }
}
