namespace Spingarn;

/// <summary>
/// The instances that one thread has in its lanes, each as x′Hx/2 + c′x + Σw_j|x_j| within bounds and perhaps with a fixed sum,
/// and the state of their solves. A cell is one register: the same number of every instance.
/// </summary>
internal sealed class LaneTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> cells;

    public LaneTable(int dimension)
    {
        Dimension = dimension;
        cells = new((int)LaneFigure.Count + (dimension * (int)LaneField.Count) + (2 * dimension * dimension), Cell);
    }

    /// <summary>The distance between cells, which is the length of the widest register.</summary>
    public static int Cell
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Scalar.AlignmentBytes / Unsafe.SizeOf<T>();
    }

    public int Dimension { get; }

    /// <summary>Whether any instance so far had a fixed sum. The work for it changes nothing in a lane that has none.</summary>
    public bool HasSums { get; set; }

    /// <summary>Whether <see cref="LaneFigure.LeastPivot"/> has been worked out for the present instances.</summary>
    public bool HasPivots { get; set; }

    /// <summary>The first of the <see cref="LaneFigure"/> cells.</summary>
    public ref T Figures => ref cells.Head(0);

    /// <summary>The first of the <see cref="LaneField"/> cells, which are listed coordinate after coordinate.</summary>
    public ref T Fields => ref cells.Head((int)LaneFigure.Count);

    /// <summary>H, column after column. Only its lower triangle is kept.</summary>
    public ref T Hessian => ref cells.Head((int)LaneFigure.Count + (Dimension * (int)LaneField.Count));

    /// <summary>Room for the factors of H, in the same order.</summary>
    public ref T Factors => ref Unsafe.Add(ref Hessian, Dimension * Dimension * Cell);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint At(LaneFigure figure) => (nint)figure * Cell;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint At(LaneField field, nint j) => ((j * (nint)LaneField.Count) + (nint)field) * Cell;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint At(nint row, nint column, nint n) => ((column * n) + row) * Cell;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Of(int lane, LaneFigure figure) => ref Unsafe.Add(ref Figures, At(figure) + lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Of(int lane, LaneField field, int j) => ref Unsafe.Add(ref Fields, At(field, j) + lane);
}
