namespace Spingarn;

/// <summary>
/// A weighted mean of inclusions, one for each term, in memory that does not grow. By the transportation formula (Theorem
/// 2.3) it is an inclusion again, with the co-moment of points and values added to ε. After <see cref="Clear"/> and one
/// addition it is just that inclusion.
/// </summary>
internal sealed class InclusionSet(int terms, int dimension)
{
    private readonly AlignedBuffer<double> points = new(terms, dimension);
    private readonly AlignedBuffer<double> values = new(terms, dimension);
    private readonly AlignedBuffer<double> spare = new(2, dimension);
    private readonly double[] weightedEpsilons = new double[terms];
    private double totalWeight;
    private double weight;

    public int Terms => terms;

    /// <summary>How many iterates are in the mean.</summary>
    public int Count { get; private set; }

    /// <summary>The mean weight, which is the mean step.</summary>
    public double Step { get; private set; }

    public static InclusionSet Of(InclusionCertificate certificate)
    {
        var set = new InclusionSet(certificate.Terms.Length, certificate.Terms[0].Point.Length);
        set.Begin(certificate.Step);
        for (int i = 0; i < set.Terms; i++)
        {
            set.Add(i, certificate.Terms[i].Point.AsSpan(), certificate.Terms[i].Value.AsSpan(), certificate.Terms[i].Epsilon);
        }

        return set;
    }

    public ReadOnlySpan<double> Point(int term) => points[term];

    public ReadOnlySpan<double> Value(int term) => values[term];

    public double Epsilon(int term) => Math.Max(0, weightedEpsilons[term] / totalWeight);

    public void Clear()
    {
        points.All.Clear();
        values.All.Clear();
        Array.Clear(weightedEpsilons);
        (totalWeight, Count, Step) = (0, 0, 0);
    }

    /// <summary>Starts adding an iterate, whose weight is its step.</summary>
    public void Begin(double step)
    {
        // Weights are relative to the first, which keeps a single inclusion exact.
        Count++;
        weight = Count == 1 ? 1 : step * totalWeight / (Step * (Count - 1));
        totalWeight += weight;
        Step += (step - Step) / Count;
    }

    /// <summary>Adds one term's inclusion, by Welford's update: the difference of two large sums would lose the co-moment.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Add<T>(int term, ReadOnlySpan<T> point, ReadOnlySpan<T> value, double epsilon)
        where T : unmanaged
    {
        Span<double> meanPoint = points[term], meanValue = values[term];
        double share = weight / totalWeight, coMoment = 0;
        for (int j = 0; j < meanPoint.Length; j++)
        {
            double fromPoint = point[j].Widen() - meanPoint[j], fromValue = value[j].Widen() - meanValue[j];
            meanPoint[j] += share * fromPoint;
            meanValue[j] += share * fromValue;
            coMoment += fromPoint * fromValue;
        }

        weightedEpsilons[term] += weight * (epsilon + ((1 - share) * coMoment));
    }

    /// <summary>The rounding of a sum of the values, which came from the scalar type T.</summary>
    public double Rounding<T>()
    {
        double size = 0;
        for (int i = 0; i < terms; i++)
        {
            size += (Vectors<double>.Norm(points[i]) / Step) + Vectors<double>.Norm(values[i]);
        }

        return Scalar.Epsilon<T>() * size;
    }

    /// <summary>The residuals of 0 ∈ ΣT_i(x).</summary>
    public ResidualSet SumResiduals<T>()
    {
        Span<double> sum = spare[0];
        sum.Clear();
        double epsilon = 0;
        for (int i = 0; i < terms; i++)
        {
            Vectors<double>.AddScaled(sum, 1, values[i], sum);
            epsilon += Epsilon(i);
        }

        return new(Math.Max(Vectors<double>.Norm(sum), Rounding<T>()), Residuals.Consensus(points, 0, terms, spare[1]), epsilon);
    }

    public InclusionCertificate ToCertificate(ResidualSet residuals) => new()
    {
        Terms = [.. Enumerable.Range(0, terms).Select(i => new Inclusion { Point = [.. points[i]], Value = [.. values[i]], Epsilon = Epsilon(i) })],
        Step = Step,
        Residuals = residuals,
    };
}
