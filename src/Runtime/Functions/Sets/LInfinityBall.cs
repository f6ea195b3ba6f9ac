namespace Spingarn;

/// <summary>The constraint |x[j] − center[j]| ≤ radius for every j.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LInfinityBall<T> : Bounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] center = [];
    private T[] lower = [];
    private T[] upper = [];
    private T radius;

    /// <summary>A ball around the origin, in any dimension.</summary>
    /// <exception cref="ArgumentException">The radius is negative or not finite.</exception>
    public LInfinityBall(double radius) => Radius = radius;

    /// <summary>Copies the center.</summary>
    /// <exception cref="ArgumentException">The radius is negative, or it or an entry is not finite.</exception>
    public LInfinityBall(double radius, ReadOnlySpan<T> center)
        : this(radius) => SetCenter(center);

    /// <summary>The radius, which is not negative.</summary>
    public double Radius
    {
        get => radius.Widen();
        set
        {
            radius = Require.NonNegative<T>(value, Name, nameof(radius));
            UpdateBounds();
        }
    }

    /// <summary>Replaces the center in place. A ball around the origin allocates once, and takes this dimension.</summary>
    public void SetCenter(ReadOnlySpan<T> center)
    {
        Require.Finite(center, Dimension, Name);
        if (Dimension is null)
        {
            (this.center, lower, upper) = (new T[center.Length], new T[center.Length], new T[center.Length]);
        }

        center.CopyTo(this.center);
        UpdateBounds();
    }

    [MethodImpl(LaneLoop.Hot)]
    private void UpdateBounds()
    {
        if (center.Length == 0)
        {
            Limit(-Radius, Radius);
            return;
        }

        for (int j = 0; j < center.Length; j++)
        {
            (lower[j], upper[j]) = (center[j] - radius, center[j] + radius);
        }

        Limit(lower, upper);
    }
}
