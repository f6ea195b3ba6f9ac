namespace Spingarn;

/// <summary>The steps Λ = scale/D: one number that adapts, over a diagonal that puts the coordinates in like units.</summary>
internal sealed class Metric<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Largest = Scalar.Huge<T>() * Scalar.Huge<T>();

    private readonly AlignedBuffer<T> rows = new(3, dimension);

    /// <summary>The number that adapts. It stays where it can neither overflow nor vanish.</summary>
    public double Scale
    {
        get;
        set => field = Math.Clamp(value, 1 / Largest, Largest);
    }

    /// <summary>Whether D comes from curvature, and not from a guess.</summary>
    public bool IsCurved => Curvature > 0;

    /// <summary>The largest curvature.</summary>
    public double Curvature { get; private set; }

    /// <summary>The ratio of the largest curvature to the smallest that is not zero.</summary>
    public double Spread { get; private set; }

    public ref T Weights => ref rows.Head(0);

    public ref T InverseWeights => ref rows.Head(1);

    public ref T InverseRoots => ref rows.Head(2);

    /// <summary>Takes D from curvatures, raised to within a spread of the largest. If they are all zero, D stays as it was.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Adopt(ReadOnlySpan<T> curvature, double allowedSpread)
    {
        double largest = 0, smallest = double.PositiveInfinity;
        foreach (T entry in curvature)
        {
            double d = entry.Widen();
            largest = d > largest ? d : largest;
            smallest = d > 0 && d < smallest ? d : smallest;
        }

        Curvature = double.IsFinite(largest) ? largest : 0;
        Spread = IsCurved ? largest / smallest : 1;
        if (IsCurved)
        {
            Set(curvature, Math.Max(smallest, largest / allowedSpread));
        }
    }

    /// <summary>Makes D the reciprocal of one guessed step.</summary>
    public void Guess(double step) => Set([], Math.Min(1 / step, Largest));

    [MethodImpl(LaneLoop.Hot)]
    private void Set(ReadOnlySpan<T> curvature, double least)
    {
        Span<T> diagonal = rows[0], inverse = rows[1], roots = rows[2];
        T floor = Scalar.From<T>(Math.Max(least, 1 / Largest));
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = !curvature.IsEmpty && curvature[j] > floor ? curvature[j] : floor;
            inverse[j] = T.One / diagonal[j];
            roots[j] = T.Sqrt(inverse[j]);
        }
    }
}
