namespace Spingarn;

/// <summary>
/// A proof that G(z) ≥ Value + ⟨slope, z − x⟩ − ⟨error, |z − x|⟩ for every z, where G is a sum of terms and x is the
/// base point.
/// </summary>
internal sealed class Minorant(double[] basePoint)
{
    private readonly CompensatedSums slopes = new(basePoint.Length);
    private readonly double[] errors = new double[basePoint.Length];
    private double head;
    private double tail;

    public double[] BasePoint => basePoint;

    public double Value => head + tail;

    public double Slope(int j) => slopes[j];

    public double Error(int j) => errors[j] + slopes.Error(j);

    /// <summary>Adds a value from which its rounding has been taken.</summary>
    public void AddValue(double value) => CompensatedSums.AddProduct(ref head, ref tail, 1, value);

    public void AddSlope(int j, double slope, double error)
    {
        slopes.Add(j, 1, slope);
        errors[j] += error;
    }

    /// <summary>Adds slopes and errors that belong to the rows of a map.</summary>
    public void AddSlopes(LinearOperator? map, ReadOnlySpan<double> rowSlopes, ReadOnlySpan<double> rowErrors)
    {
        slopes.AddPulledBack(map, rowSlopes);
        MappedResiduals.AddPulledBack(map, rowErrors, errors, Entrywise.Absolute);
    }

    /// <summary>Adds a multiple, which is not negative, of another at the same point.</summary>
    public Minorant Add(Minorant other, double factor = 1)
    {
        CompensatedSums.AddProduct(ref head, ref tail, factor, other.head, other.tail);
        for (int j = 0; j < errors.Length; j++)
        {
            slopes.Add(j, factor, other.Slope(j));
            errors[j] += factor * other.Error(j);
        }

        return this;
    }

    /// <summary>The most that one coordinate can take away from the value, within an interval.</summary>
    public double Loss(int j, double lower, double upper) => Region.Loss(Slope(j), Error(j), basePoint[j], lower, upper);
}
