using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.QuadraticPrograms;

/// <summary>Minimize x′Px/2 + q′x + r over lower ≤ Ax ≤ upper. It judges answers itself, so that no solver's word is taken.</summary>
internal sealed record QuadraticProgram(SparseEntries P, double[] Q, SparseEntries A, double[] Lower, double[] Upper)
{
    /// <summary>The r of the objective.</summary>
    public double Constant { get; init; }

    /// <summary>The least objective, or NaN if it is not known.</summary>
    public double Optimum { get; init; } = double.NaN;

    public int Dimension => Q.Length;

    public Accuracy Judge(ReadOnlySpan<double> x)
    {
        double[] point = x.ToArray(), image = A.Times(x);
        double objective = (P.Times(x).Dot(point) / 2) + Q.Dot(point) + Constant, violation = 0, size = 1;
        for (int r = 0; r < image.Length; r++)
        {
            violation = Math.Max(violation, Math.Max(Lower[r] - image[r], image[r] - Upper[r]));
            size = Math.Max(size, Math.Abs(image[r]));
        }

        return new(Math.Abs(objective - Optimum) / Math.Max(1, Math.Abs(Optimum)), violation, violation / size);
    }
}
