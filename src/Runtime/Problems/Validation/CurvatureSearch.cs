namespace Spingarn.Validation;

/// <summary>
/// Looks for the directions in which a smooth function bends most and least, which random directions miss in many
/// dimensions, by power iteration on differences of gradients.
/// </summary>
internal sealed class CurvatureSearch<T>(Subject<T> subject, double? lipschitz)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Iterations = 24;
    private const int Halvings = 12;
    private const int Pieces = 8;

    private readonly double typicalGradient = Points.Typical(subject.Sampler.Pairs(8, 1).Select(pair => Points.Norm(subject.Gradient(pair.X))));
    private (double Rate, double[] X, double[] Y)? steepest;

    public void Run()
    {
        int count = 0;
        foreach ((double[] x, double[] y) in subject.Sampler.Pairs(4))
        {
            // Many losses bend most at the center, where no random point falls.
            double[] start = Subject<T>.Round(count++ % 4 == 0 ? subject.Sampler.Center : x), gradient = subject.Gradient(start);
            double[] move = Points.Minus(Points.Between(x, y, 1.0 / 16), x);
            if (Points.IsFinite(gradient))
            {
                (double[] stiff, double rate) = Iterate(start, gradient, move, shift: 0);
                Narrow(start, Subject<T>.Round(Points.Move(start, 1, stiff)));
                Narrow(Subject<T>.Round(x), Subject<T>.Round(y));
                foreach (double[] direction in new[] { stiff, Iterate(start, gradient, move, shift: rate).Move })
                {
                    new Segment<T>(subject, Points.Move(start, -4, direction), Points.Move(start, 4, direction)).CheckConvexity();
                }
            }
        }

        if (steepest is var (observed, from, to))
        {
            subject.Report(
                ValidationFindingKind.LipschitzTooSmall,
                $"the Lipschitz constant {lipschitz:G6} is too small: between {Points.Show(from)} and {Points.Show(to)} the gradient changes at a rate of at least {observed:G6}.");
        }
    }

    // Turns a move, at a fixed length, toward the leading eigenvector of H − shift·I.
    private (double[] Move, double Rate) Iterate(double[] x, double[] gradient, double[] move, double shift)
    {
        double length = Points.Norm(move), rate = 0;
        for (int k = 0; k < Iterations; k++)
        {
            double[] image = Points.Move(Points.Minus(subject.Gradient(Points.Move(x, 1, move)), gradient), -shift, move);
            double size = Points.Norm(image);
            if (!(size > 0 && double.IsFinite(size)))
            {
                break;
            }

            (move, rate) = (Array.ConvertAll(image, entry => entry / size * length), size / length);
        }

        return (move, rate);
    }

    // Keeps the half over which the gradient changes more, to close in on a narrow bend.
    private void Narrow(double[] x, double[] y)
    {
        if (lipschitz is not double limit)
        {
            return;
        }

        double[] atX = subject.Gradient(x), atY = subject.Gradient(y);
        for (int k = 0; k < Halvings && Points.IsFinite(atX) && Points.IsFinite(atY); k++)
        {
            double length = Points.Distance(x, y), change = Points.Distance(atX, atY);
            double rounding = subject.Rounding * (Points.Norm(atX) + Points.Norm(atY) + typicalGradient + (limit * (Points.Norm(x) + Points.Norm(y))));
            double excess = change - (limit * length * (1 + Math.Sqrt(subject.Rounding))) - rounding;
            if (excess > 0 && (change - rounding) / length > (steepest?.Rate ?? 0) && excess > 4 * Jitter(x, y))
            {
                steepest = ((change - rounding) / length, x, y);
            }

            double[] middle = Subject<T>.Round(Points.Between(x, y, 0.5)), atMiddle = subject.Gradient(middle);
            (x, atX, y, atY) = Points.Distance(atX, atMiddle) >= Points.Distance(atMiddle, atY) ? (x, atX, middle, atMiddle) : (middle, atMiddle, y, atY);
        }
    }

    // The largest second difference of the gradient, which is as large as the change itself if that is only noise.
    private double Jitter(double[] x, double[] y)
    {
        double[][] gradients = [.. Enumerable.Range(0, Pieces + 1).Select(k => subject.Gradient(Points.Between(x, y, (double)k / Pieces)))];
        double[] sizes = [.. Enumerable.Range(1, Pieces - 1).Select(k => 2 * Points.Distance(gradients[k], Points.Between(gradients[k - 1], gradients[k + 1], 0.5)))];
        return sizes.Aggregate(Math.Max);
    }
}
