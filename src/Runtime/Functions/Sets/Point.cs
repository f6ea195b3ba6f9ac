namespace Spingarn;

/// <summary>The constraint x = coordinates. On a map, it states the equations G·x = coordinates.</summary>
/// <remarks>Being generic, the name does not clash with <c>System.Drawing.Point</c>.</remarks>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Point<T> : Bounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The origin, in any dimension.</summary>
    public Point() => Limit(0, 0);

    /// <summary>Copies the coordinates.</summary>
    /// <exception cref="ArgumentException">One is not finite.</exception>
    public Point(ReadOnlySpan<T> coordinates) => SetCoordinates(coordinates);

    private protected override FunctionTraits OwnTraits => IsOrigin ? FunctionTraits.Homogeneous : FunctionTraits.None;

    private bool IsOrigin => Dimension == 0 || (IsUniform && T.IsZero(BoundToward(0, 1)));

    /// <summary>Replaces the coordinates in place. A point that was made without any allocates once, and takes this dimension.</summary>
    public void SetCoordinates(ReadOnlySpan<T> coordinates)
    {
        Require.FiniteOrEmpty(coordinates, Dimension, Name);
        Limit(coordinates, coordinates);
    }
}
