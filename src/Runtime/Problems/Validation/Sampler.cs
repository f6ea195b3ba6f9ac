namespace Spingarn.Validation;

/// <summary>A fixed, irregular sequence of points around a center, at several magnitudes.</summary>
internal sealed class Sampler(double[] center, double scale)
{
    // The scale itself comes first, so that messages quote ordinary figures where they can.
    private static readonly double[] Magnitudes = [1, 0.1, 10, 0.01, 100, 1000];

    private ulong state;

    public double[] Center => center;

    public double Scale => scale;

    /// <summary>Samples around the image of a center, as far from it as the map takes a typical move.</summary>
    public static Sampler OfImage(LinearOperator map, double[] center, double scale)
    {
        double[] image = new double[map.Rows], squares = new double[map.Rows];
        map.Multiply(center, image);
        map.Multiply(Array.ConvertAll(center, _ => scale), squares, Entrywise.Squared);
        return new(image, Points.Typical(squares.Where(square => square > 0)) is > 0 and double typical ? Math.Sqrt(typical) : scale);
    }

    /// <summary>Pairs of points, so many at each magnitude.</summary>
    public IEnumerable<(double[] X, double[] Y)> Pairs(int count) => Magnitudes.SelectMany(magnitude => Pairs(count, magnitude));

    /// <summary>
    /// Pairs of points at one magnitude. Some lie wholly above the center and some wholly below, because in many
    /// dimensions a point with random signs is never inside a domain such as x > 0.
    /// </summary>
    public IEnumerable<(double[] X, double[] Y)> Pairs(int count, double magnitude)
    {
        for (int k = 0; k < count; k++)
        {
            int side = (k % 4) switch { 1 => 1, 3 => -1, _ => 0 };
            yield return (Points.Move(center, magnitude * scale, Direction(side)), Points.Move(center, magnitude * scale, Direction(side)));
        }
    }

    /// <summary>Coordinates between −1 and 1, all with the sign of <paramref name="side"/> unless that is zero.</summary>
    public double[] Direction(int side = 0) => Array.ConvertAll(center, _ => side == 0 ? (2 * Next()) - 1 : side * Next());

    // Knuth's 64-bit linear congruence, as System.Random does not promise the same sequence in every version.
    private double Next()
    {
        state = unchecked((state * 6364136223846793005) + 1442695040888963407);
        return ((state >> 12) + 0.5) / (1UL << 52);
    }
}
