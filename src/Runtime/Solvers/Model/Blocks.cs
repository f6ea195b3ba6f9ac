namespace Spingarn;

/// <summary>All the φ as one function of A·x, where A stacks their maps. A φ of x itself has the identity.</summary>
internal sealed class Blocks<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The bound of a row of zeros may miss by this many roundings of the others: those of a long computation in double, a few in float.
    private const double ExcusedInDouble = 1024;
    private const double ExcusedInFloat = 8;

    private readonly Evaluator<T> evaluator;
    private readonly ProxReader<T> reader = new();
    private readonly Block<T>[] blocks;
    private readonly (int Block, int Row)[] zeroRows;
    private readonly AlignedBuffer<T> narrow;

    public Blocks(Evaluator<T> evaluator)
    {
        this.evaluator = evaluator;
        int n = evaluator.Dimension;
        blocks = new Block<T>[evaluator.Terms.ProxParts.Length];
        for (int k = 0; k < blocks.Length; k++)
        {
            LinearOperator? map = evaluator.Terms.ProxParts[k].Map;
            blocks[k] = new(Rows, map?.Rows ?? n, map);
            Rows = checked(Rows + blocks[k].Length);
        }

        SparseMatrix? identity = null;
        LinearOperator[] maps = [.. blocks.Select(block => block.Map ?? (identity ??= SparseBuilder.Identity(n)))];
        Entries = maps.All(map => map is SparseMatrix) ? SparseBuilder.Stack(n, [.. maps.Cast<SparseMatrix>()]) : null;
        Map = Entries is null ? new StackedOperator(n, maps) : DenseOperator.IfFaster(Entries);
        zeroRows = [.. blocks.SelectMany((block, k) => ZeroRowsOf(block).Select(row => (k, row)))];
        Lower = Padded.New(Rows);
        Upper = Padded.New(Rows);
        narrow = new(3, blocks.Max(block => block.Length));
    }

    public int Rows { get; }

    public ReadOnlySpan<Block<T>> All => blocks;

    /// <summary>A. The spans of its products must be padded.</summary>
    public LinearOperator Map { get; }

    /// <summary>The entries of A, if all are known.</summary>
    public SparseMatrix? Entries { get; }

    /// <summary>The bounds of the rows of boxes. Other rows have infinite ones.</summary>
    public double[] Lower { get; }

    /// <inheritdoc cref="Lower"/>
    public double[] Upper { get; }

    public bool AreAllBoxes { get; private set; }

    public bool AreAllSeparable { get; private set; }

    public bool HasPenalty { get; private set; }

    /// <summary>The largest violation of a bound on a row of zeros that was put down to rounding.</summary>
    public double Excused { get; private set; }

    /// <summary>Which of the rows from i on have a finite bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<long> IsBounded(int i) => Vector.LessThan(Padded.Min(-Lower.Load(i), Upper.Load(i)), new(double.PositiveInfinity));

    /// <summary>Whether the terms still have these maps.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Fits()
    {
        ReadOnlySpan<Part<IProxFunction<T>>> parts = evaluator.Terms.ProxParts;
        bool fits = parts.Length == blocks.Length;
        for (int k = 0; k < parts.Length && fits; k++)
        {
            fits = parts[k].Map == blocks[k].Map;
        }

        return fits;
    }

    /// <summary>Reads the present functions and bounds, and returns whether a function is of another kind than before.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Bind()
    {
        bool hasChanged = false;
        AreAllBoxes = true;
        AreAllSeparable = true;
        HasPenalty = false;
        Excused = 0;
        for (int k = 0; k < blocks.Length; k++)
        {
            ref Block<T> block = ref blocks[k];
            IProxFunction<T> function = evaluator.Terms.ProxParts[k].Function;
            bool isBox = reader.KindOf(function, block.Length) == ProxKind.Box;
            if (function != block.Function || isBox != block.IsBox)
            {
                (bool, bool) before = (block.IsDiagonal, block.IsSeparable);
                block.Function = function;
                block.IsBox = isBox;
                block.IsDiagonal = function.Has(FunctionTraits.DiagonalSteps);
                block.IsSeparable = function.Has(FunctionTraits.Separable);
                hasChanged |= before != (block.IsDiagonal, block.IsSeparable);
                block.Of(Lower).Fill(double.NegativeInfinity);
                block.Of(Upper).Fill(double.PositiveInfinity);
            }

            if (isBox)
            {
                reader.CopyBox(function, block.Of(Lower), block.Of(Upper));
            }

            block.IsConstraint = block.IsBox || function.IsConstraint;
            AreAllBoxes &= block.IsBox;
            AreAllSeparable &= block.IsSeparable;
            HasPenalty |= !block.IsConstraint;
        }

        foreach ((int block, int row) in zeroRows)
        {
            if (Lower[row] > 0 || Upper[row] < 0)
            {
                Excuse(block, row);
            }
        }

        return hasChanged;
    }

    /// <summary>
    /// The backward step: points z = prox(A·x + y/R) with steps 1/R, and subgradients s = R·(A·x + y/R − z) there.
    /// </summary>
    /// <returns>False if a number was not finite.</returns>
    public bool Resolve(double[] image, double[] y, double[] weights, double[] z, double[] s)
    {
        ResolveBoxes(image, y, weights, z, s);
        bool isFinite = true;
        for (int k = 0; k < blocks.Length && !AreAllBoxes; k++)
        {
            isFinite &= ResolveOther(blocks[k], weights, z, s);
        }

        return isFinite;
    }

    /// <summary>
    /// The backward step on bounds. Their multiplier never passes through a sum with the point, so it keeps its digits and
    /// is an exact subgradient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Bound(
        Vector<double> a, Vector<double> y, Vector<double> weight, Vector<double> lower, Vector<double> upper, out Vector<double> z)
    {
        Vector<double> above = y + (weight * (a - upper)), below = y + (weight * (a - lower));
        Vector<long> isAbove = Vector.GreaterThan(above, default), isBelow = Vector.LessThan(below, default);
        Vector<double> inside = Padded.Min(upper, Padded.Max(lower, a + (y / weight)));
        z = Vector.ConditionalSelect(isAbove, upper, Vector.ConditionalSelect(isBelow, lower, inside));
        return Vector.ConditionalSelect(isAbove, above, Vector.ConditionalSelect(isBelow, below, default));
    }

    /// <summary>The first part of <see cref="Resolve"/>, which leaves the argument of every other prox in z.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void ResolveBoxes(double[] image, double[] y, double[] weights, double[] z, double[] s)
    {
        double[] lower = Lower;
        double[] upper = Upper;
        for (int i = 0; i < lower.Length; i += Padded.Width)
        {
            s.Store(i, Bound(image.Load(i), y.Load(i), weights.Load(i), lower.Load(i), upper.Load(i), out Vector<double> point));
            z.Store(i, point);
        }
    }

    /// <summary>The second part of <see cref="Resolve"/>, for one block.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool ResolveOther(in Block<T> block, double[] weights, double[] z, double[] s)
    {
        if (block.IsBox)
        {
            return true;
        }

        Span<T> v = narrow[0][..block.Length];
        Span<T> steps = narrow[1][..block.Length];
        Span<T> point = narrow[2][..block.Length];
        Scalar.Narrow(block.Of(z), v);
        if (!Vectors<T>.IsFinite(v))
        {
            return false;
        }

        Steps(block, weights, steps);
        evaluator.Prox(block.Function, v, steps, point);
        Scalar.Widen<T>(point, block.Of(z));
        if (typeof(T) == typeof(double))
        {
            Span<T> multipliers = System.Runtime.InteropServices.MemoryMarshal.Cast<double, T>(block.Of(s));
            Vectors<T>.AddScaled(v, T.NegativeOne, point, multipliers);
            System.Numerics.Tensors.TensorPrimitives.Divide(multipliers, steps, multipliers);
        }
        else
        {
            for (int i = 0; i < v.Length; i++)
            {
                s[block.Offset + i] = (v[i].Widen() - point[i].Widen()) / steps[i].Widen();
            }
        }

        return Vectors<double>.IsFinite(block.Of(s));
    }

    /// <summary>The steps that a block's prox gets for these weights.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Steps(in Block<T> block, double[] weights, Span<T> steps)
    {
        double least = 1 / (Scalar.Huge<T>() * Scalar.Huge<T>());
        double most = Scalar.Huge<T>() * Scalar.Huge<T>();
        ReadOnlySpan<double> own = block.Of(weights);
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = Scalar.From<T>(Math.Clamp(1 / own[i], least, most));
        }
    }

    /// <summary>Σφ_i at the stacked points, without the constraints.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Penalty(double[] points, double factor = 1)
    {
        double sum = 0;
        foreach (ref readonly Block<T> block in All)
        {
            if (!block.IsConstraint)
            {
                Span<T> point = narrow[0][..block.Length];
                Scalar.Narrow(block.Of(points), point);
                for (int i = 0; i < point.Length && factor != 1; i += 2)
                {
                    point[i] *= Scalar.From<T>(factor);
                }

                sum += block.Function.Value(point, evaluator.Scratch);
            }
        }

        return sum;
    }

    private static IEnumerable<int> ZeroRowsOf(Block<T> block) =>
        block.Map is SparseMatrix own
            ? Enumerable.Range(block.Offset, block.Length).Where(i => own.ColumnsOf(i - block.Offset).IsEmpty)
            : [];

    // A row of zeros has no scale of its own, and bounds that were computed can miss zero by a rounding of the others.
    // The cap of 1 keeps a huge number that stands for infinity from excusing a real violation.
    [MethodImpl(LaneLoop.Hot)]
    private void Excuse(int k, int row)
    {
        double violation = Math.Max(Lower[row], -Upper[row]);
        double least = violation / ((typeof(T) == typeof(double) ? ExcusedInDouble : ExcusedInFloat) * Scalar.Epsilon<T>());
        for (int i = blocks[k].Offset; i < blocks[k].Offset + blocks[k].Length && least <= 1; i++)
        {
            if ((double.IsFinite(Lower[i]) && Math.Abs(Lower[i]) >= least) || (double.IsFinite(Upper[i]) && Math.Abs(Upper[i]) >= least))
            {
                Lower[row] = double.NegativeInfinity;
                Upper[row] = double.PositiveInfinity;
                Excused = Math.Max(Excused, violation);
                return;
            }
        }
    }
}
