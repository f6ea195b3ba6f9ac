namespace Spingarn;

/// <summary>
/// What one step establishes: the gradient at a base point, and points x̃_i with subgradients s_i ∈ ∂φ_i(x̃_i). All
/// padding is zero, so loops run over whole vectors.
/// </summary>
internal sealed class Iterate<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int BaseRow = 0;
    public const int GradientRow = 1;
    public const int ResidualRow = 2;
    public const int StepsRow = 3;
    public const int InverseStepsRow = 4;
    private const int SpareRow = 5;
    private const int FirstPointRow = 6;

    private AlignedBuffer<T> rows = new(0, dimension);

    /// <summary>The number of points.</summary>
    public int Count { get; private set; }

    /// <summary>Which point is the answer.</summary>
    public int Primary { get; private set; }

    /// <summary>
    /// What the rounding of a merged constraint is worth in the objective. Its multiplier cancels inside s, which cannot show
    /// it.
    /// </summary>
    public double HiddenRounding { get; set; }

    /// <summary>
    /// The multiplier of a simplex's sum, if it is known exactly. Found again from a projection, it has the rounding of the
    /// longest step.
    /// </summary>
    public double? SumMultiplier { get; set; }

    public int Stride => rows.Stride;

    /// <summary>The point x where the gradients were taken.</summary>
    public Span<T> Base => rows[BaseRow];

    /// <summary>Σ∇f_i(x).</summary>
    public Span<T> Gradient => rows[GradientRow];

    /// <summary>Σu_i = Σ∇f_i(x) + Σs_i.</summary>
    public Span<T> Residual => rows[ResidualRow];

    /// <summary>The step of each coordinate.</summary>
    public Span<T> Steps => rows[StepsRow];

    public Span<T> InverseSteps => rows[InverseStepsRow];

    public Span<T> Answer => Point(Primary);

    public static int PointRow(int i) => FirstPointRow + i;

    public int SubgradientRow(int i) => FirstPointRow + Count + i;

    public Span<T> Point(int i) => rows[PointRow(i)];

    public Span<T> Subgradient(int i) => rows[SubgradientRow(i)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Head(int row) => ref rows.Head(row);

    public void Shape(int count, int room, int primary)
    {
        rows = rows.AtLeast(FirstPointRow + (2 * room), dimension);
        Count = count;
        Primary = primary;
    }

    [MethodImpl(LaneLoop.Hot)]
    public double Stationarity()
    {
        Span<T> floor = rows[SpareRow];
        floor.Clear();
        for (int i = 0; i < Count; i++)
        {
            Residuals.AddRounding<T>(Point(i), Subgradient(i), Steps, floor);
        }

        return Math.Max(Vectors<T>.Norm(Residual), Vectors<T>.Norm(floor));
    }

    /// <summary>Writes Σ|s_i| and the rounding of Σs_i into two padded vectors.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SumMultipliers<TLanes>(ref T sizes, ref T rounding)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (nint j = 0; j < Stride; j += TLanes.Count)
        {
            TLanes size = default, floor = default, inverseStep = TLanes.Load(ref Head(InverseStepsRow), j);
            for (int i = 0; i < Count; i++)
            {
                TLanes subgradient = TLanes.Load(ref Head(SubgradientRow(i)), j);
                size += TLanes.Abs(subgradient);
                floor += Residuals.Rounding<T, TLanes>(TLanes.Load(ref Head(PointRow(i)), j), subgradient, inverseStep);
            }

            size.Store(ref sizes, j);
            floor.Store(ref rounding, j);
        }
    }

    public double Consensus() => Count == 1 ? 0 : Residuals.Consensus(rows, FirstPointRow, Count, rows[SpareRow]);
}
