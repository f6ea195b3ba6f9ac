namespace Spingarn.Tests.Support;

/// <summary>Short names for the functions that many tests use.</summary>
internal static class Terms
{
    /// <summary>‖x − center‖²/2.</summary>
    public static SquaredDistance<double> Q(params double[] center) => new(center);

    /// <summary>The same function as code, of which the solver knows nothing.</summary>
    public static SmoothFunction<double> Opaque(ISmoothFunction<double> f, double? lipschitz = null) => new(x => f.Value(x), (x, g) => f.Gradient(x, g), lipschitz);

    /// <summary>The constraint ⟨normal, x⟩ ≤ offset, as code.</summary>
    public static ProxFunction<T> HalfSpace<T>(double[] normal, double offset)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        double squaredLength = normal.Dot(normal);
        return new((v, _, result) =>
        {
            double excess = -offset;
            for (int j = 0; j < v.Length; j++)
            {
                excess += normal[j] * double.CreateChecked(v[j]);
            }

            for (int j = 0; j < v.Length; j++)
            {
                result[j] = T.CreateTruncating(double.CreateChecked(v[j]) - (Math.Max(excess, 0) * normal[j] / squaredLength));
            }
        });
    }
}
