using System.Runtime.Intrinsics;

namespace Spingarn;

/// <summary>An <see cref="Anderson{T, TLanes}"/> of any vector width.</summary>
internal interface IExtrapolation<T>
{
    /// <summary>The number of differences held.</summary>
    int Count { get; }

    void Shape(int residuals, int targets, int room);

    void Clear();

    void Add(ref T from, ref T to, double squaredResidual);

    void Extrapolate(ref T sample, ref T target);
}

/// <summary>Makes extrapolations.</summary>
internal static class Extrapolation
{
    public static IExtrapolation<double> Widest() =>
        Vector512.IsHardwareAccelerated ? new Anderson<double, Lanes512<double>>()
        : Vector256.IsHardwareAccelerated ? new Anderson<double, Lanes256<double>>()
        : Vector128.IsHardwareAccelerated ? new Anderson<double, Lanes128<double>>()
        : new Anderson<double, Lanes1<double>>();
}
