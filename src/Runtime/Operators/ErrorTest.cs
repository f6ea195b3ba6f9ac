namespace Spingarn;

/// <summary>The left side of the paper's relative-error tests, and what rounding alone makes of it.</summary>
internal static class ErrorTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>‖λv + x̃ − z‖² + 2λε.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double Error(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> point, ReadOnlySpan<T> value, double epsilon)
    {
        double lambda = step.Widen(), sum = 0;
        for (int j = 0; j < z.Length; j++)
        {
            double error = (lambda * value[j].Widen()) + (point[j].Widen() - z[j].Widen());
            sum += error * error;
        }

        return sum + (2 * lambda * epsilon);
    }

    /// <summary>The error in the equation that even an exact resolvent has. Without it, σ = 0 would accept nothing.</summary>
    public static double Rounding(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> point, double gain) =>
        8 * Scalar.Epsilon<T>() * (Vectors<T>.Norm(z) + ((1 + (step.Widen() * gain)) * Vectors<T>.Norm(point)));
}
