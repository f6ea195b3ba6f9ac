namespace Spingarn;

/// <summary>
/// The shortest u that minimizes ‖B·u − b‖, by conjugate gradients on the normal equations (CGLS). It only proposes
/// corrections, which are proved afterwards.
/// </summary>
internal sealed class LeastNorm(int rows, int columns)
{
    // Half the digits of double. A caller that needs more corrects again from an exact remainder.
    private const double Tolerance = 1e-8;

    // Exact arithmetic needs as many steps as the shorter side has entries, and rounding a few times that.
    private const int StepsPerEntry = 4;
    private const int MostSteps = 256;

    private readonly double[] image = new double[rows];
    private readonly double[] gradient = new double[columns];
    private readonly double[] direction = new double[columns];

    /// <summary>A matrix B as its products.</summary>
    public interface IMatrix
    {
        /// <summary>result = B·u.</summary>
        void Multiply(ReadOnlySpan<double> u, Span<double> result);

        /// <summary>result = B′·y.</summary>
        void MultiplyTransposed(ReadOnlySpan<double> y, Span<double> result);
    }

    /// <summary>Overwrites u, and leaves the residual in b. Allocates nothing.</summary>
    public void Solve(IMatrix matrix, Span<double> b, Span<double> u)
    {
        Span<double> q = image.AsSpan(0, b.Length), s = gradient.AsSpan(0, u.Length), p = direction.AsSpan(0, u.Length);
        u.Clear();
        matrix.MultiplyTransposed(b, s);
        s.CopyTo(p);
        double squared = Vectors<double>.Dot(s, s), enough = Tolerance * Tolerance * squared;
        int steps = (int)Math.Min(MostSteps, (long)StepsPerEntry * Math.Min(b.Length, u.Length));
        for (int k = 0; k < steps && squared > enough; k++)
        {
            matrix.Multiply(p, q);
            double step = squared / Vectors<double>.Dot(q, q);
            if (!double.IsFinite(step))
            {
                return;
            }

            Vectors<double>.AddScaled(u, step, p, u);
            Vectors<double>.AddScaled(b, -step, q, b);
            matrix.MultiplyTransposed(b, s);
            double next = Vectors<double>.Dot(s, s);
            Vectors<double>.AddScaled(s, next / squared, p, p);
            squared = next;
        }
    }
}
