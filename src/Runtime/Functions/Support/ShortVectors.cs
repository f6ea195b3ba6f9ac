namespace Spingarn;

/// <summary>For groups and cones of a few entries, where a call to a vector loop would cost more than the arithmetic.</summary>
internal static class ShortVectors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>‖x‖, whatever the magnitudes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Norm(ReadOnlySpan<T> x, int shortestVectorized)
    {
        if (x.Length < shortestVectorized)
        {
            double squared = 0;
            foreach (T entry in x)
            {
                squared += entry.Widen() * entry.Widen();
            }

            if (squared is > 1e-280 and < 1e280)
            {
                return Math.Sqrt(squared);
            }
        }

        return Vectors<T>.Norm(x);
    }
}
