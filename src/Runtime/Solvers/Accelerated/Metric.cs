namespace Spingarn;

/// <summary>The steps Λ = scale/D: one number that adapts, over a diagonal that puts the coordinates in like units.</summary>
internal sealed class Metric<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows = new(3, dimension);

    /// <summary>The number that adapts. It stays where no step can overflow or vanish.</summary>
    public double Scale
    {
        get;
        set => field = Math.Clamp(value, 1 / Scalar.Huge<T>(), Scalar.Huge<T>());
    }

    /// <summary>Whether D comes from curvature. Otherwise it is all ones, and the scale has to carry the units.</summary>
    public bool IsCurved { get; private set; }

    /// <summary>The ratio of the largest curvature to the smallest that is not zero.</summary>
    public double Spread { get; private set; }

    public ref T Weights => ref rows.Head(0);

    public ref T InverseWeights => ref rows.Head(1);

    public ref T InverseRoots => ref rows.Head(2);

    /// <summary>Turns curvatures into a diagonal that the proxes can take.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Adopt(ReadOnlySpan<T> curvature, bool takesDiagonalSteps, bool isCoupled)
    {
        Span<T> diagonal = rows[0], inverse = rows[1], roots = rows[2];
        double largest = 0, smallest = double.PositiveInfinity;
        foreach (T entry in curvature)
        {
            double d = entry.Widen();
            (largest, smallest) = (d > largest ? d : largest, d > 0 && d < smallest ? d : smallest);
        }

        IsCurved = largest > 0 && double.IsFinite(largest);
        Spread = IsCurved ? largest / smallest : 1;

        // A prox that couples coordinates loses as many digits as the steps spread.
        double least = !IsCurved ? 1
            : !takesDiagonalSteps ? largest
            : Math.Max(smallest, largest * (isCoupled ? 64 * Math.Sqrt(Scalar.Epsilon<T>()) : 1 / (Scalar.Huge<T>() * Scalar.Huge<T>())));
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = IsCurved && curvature[j].Widen() > least ? curvature[j] : Scalar.From<T>(least);
            inverse[j] = T.One / diagonal[j];
            roots[j] = T.Sqrt(inverse[j]);
        }
    }
}
