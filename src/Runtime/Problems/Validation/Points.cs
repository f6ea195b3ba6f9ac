namespace Spingarn.Validation;

/// <summary>Arithmetic on samples, which is in double whatever the problem computes in.</summary>
internal static class Points
{
    /// <summary>x + factor·d.</summary>
    public static double[] Move(double[] x, double factor, double[] d)
    {
        var moved = new double[x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            moved[j] = x[j] + (factor * d[j]);
        }

        return moved;
    }

    public static double[] Minus(double[] a, double[] b) => Move(a, -1, b);

    /// <summary>The point a share of the way from a to b.</summary>
    public static double[] Between(double[] a, double[] b, double share) => Move(a, share, Minus(b, a));

    public static double Dot(double[] a, double[] b) => a.Select((entry, j) => entry * b[j]).Sum();

    /// <summary>Σ|a_j·b_j|, to which the rounding of a dot product is proportional.</summary>
    public static double AbsoluteDot(double[] a, double[] b) => a.Select((entry, j) => Math.Abs(entry * b[j])).Sum();

    public static double Norm(double[] x) => Vectors<double>.Norm(x);

    public static double Distance(double[] a, double[] b) => Vectors<double>.Distance(a, b);

    public static bool IsFinite(double[] x) => Array.TrueForAll(x, double.IsFinite);

    /// <summary>The differences between neighbours.</summary>
    public static double[] Differences(double[] sequence) => Minus(sequence[1..], sequence[..^1]);

    /// <summary>The median magnitude of the finite numbers, or zero if there is none.</summary>
    public static double Typical(IEnumerable<double> numbers) =>
        numbers.Where(double.IsFinite).Select(Math.Abs).Order().ToArray() is { Length: > 0 } sorted ? sorted[sorted.Length / 2] : 0;

    /// <summary>The first few coordinates, for a message.</summary>
    public static string Show(double[] x) =>
        $"({string.Join(", ", x.Take(4).Select(entry => FormattableString.Invariant($"{entry:G6}")))}{(x.Length > 4 ? ", …" : "")})";
}
