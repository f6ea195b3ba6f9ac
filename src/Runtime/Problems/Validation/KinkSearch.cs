namespace Spingarn.Validation;

/// <summary>Looks along one segment for a jump of the gradient. Rounding makes jumps too, so the values on both sides must confirm it.</summary>
internal sealed class KinkSearch<T>(Subject<T> subject, double? lipschitz, double[] x, double[] y)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Halvings = 50;

    private readonly double[] direction = Points.Minus(y, x);

    public void Run()
    {
        (double low, double high, double atLow, double atHigh) = (0, 1, Slope(0), Slope(1));
        double whole = atHigh - atLow;
        for (int k = 0; k < Halvings && atHigh - atLow > 1e-6 * whole; k++)
        {
            double middle = (low + high) / 2, atMiddle = Slope(middle);
            (low, atLow, high, atHigh) = atMiddle - atLow >= atHigh - atMiddle ? (low, atLow, middle, atMiddle) : (middle, atMiddle, high, atHigh);
        }

        // A bend that the Lipschitz constant allows may be narrower than the rounding of x.
        double jump = atHigh - atLow, allowed = (lipschitz ?? 0) * subject.Rounding * Points.Norm(At(low)) * Points.Norm(direction);
        if (whole > 0 && jump > Math.Max(1e-6 * whole, allowed) && Enumerable.Range(2, 5).Any(k => Confirms(low, Math.ScaleB(1, -4 * k), jump)))
        {
            subject.Report(
                ValidationFindingKind.NotDifferentiable,
                $"it has a kink at {Points.Show(At(low))}, where its slope jumps by {jump / Points.Norm(direction):G3}. A smooth term must be differentiable: make this one a proximal term.");
        }
    }

    private double[] At(double share) => Points.Move(x, share, direction);

    private double Slope(double share) => Points.Dot(subject.Gradient(At(share)), direction);

    // At a kink the slopes this far and a quarter as far to each side differ by the jump, and so do the chords.
    private bool Confirms(double share, double reach, double jump) => ((double[])[reach, reach / 4]).All(width =>
    {
        (double before, double here, double after) = (subject.Value(At(share - width)), subject.Value(At(share)), subject.Value(At(share + width)));
        return jump * width > subject.Rounding * (Math.Abs(here) + subject.TypicalValue)
            && Math.Abs(Slope(share + width) - Slope(share - width) - jump) < jump / 8
            && Math.Abs(((after - here - (here - before)) / width) - jump) < jump / 4;
    });
}
