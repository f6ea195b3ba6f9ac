namespace Spingarn;

/// <summary>f(A·x) for a smooth f, as a function of x.</summary>
internal sealed class Composition<T>(MapBinding<T> binding) : ISmoothFunction<T>, IHessian, ISmoothWrapper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A long row makes A′A dense. Beyond this many entries it is not formed, and only applied.
    private const double MostHessianEntries = 1 << 24;

    private ISmoothFunction<T> outer = null!;
    private double? declared;
    private Composition<T>? local;
    private PulledRounding<T>? rounding;
    private (SparseMatrix? Map, SparseMatrix? Inner, SparseMatrix? Product) formed;

    public ISmoothFunction<T> Wrapped => outer;

    public int? Dimension => binding.Columns;

    public double? Lipschitz => (declared ?? outer.Lipschitz) * (binding.Stored?.SquaredNormBound ?? (binding.Map.NormBound * binding.Map.NormBound));

    public HessianForm? Hessian
    {
        get
        {
            if (outer.HessianOf() is not { Root: null } inner)
            {
                return null;
            }

            SparseMatrix? a = binding.Stored?.Entries;
            if (formed.Map != a || formed.Inner != inner.Matrix)
            {
                formed = (a, inner.Matrix, a is null ? null : Sandwich(a, inner.Matrix));
            }

            return formed.Product is not null ? new(inner.Weight, formed.Product) : inner.Matrix is null ? new(inner.Weight, null, binding.Operator) : null;
        }
    }

    /// <summary>The coordinates that it reads, if they are only a slice of x.</summary>
    public int[]? Coordinates => binding.Stored?.Coordinates;

    /// <summary>f and A.</summary>
    public (ISmoothFunction<T> Outer, LinearOperator Map) Factors => (outer, binding.Operator);

    private MapBinding<T> Binding => binding;

    private DataMatrix<T>? Dense => binding.Stored?.Dense;

    private int Room => Scalar.Padded<T>(binding.Rows);

    /// <summary>Takes the present f, and a Lipschitz constant that was declared for it.</summary>
    public Composition<T> Of(ISmoothFunction<T> function, double? lipschitz)
    {
        (outer, declared) = (function, lipschitz);
        return this;
    }

    /// <summary>The present f(A·x) as a function of <see cref="Coordinates"/> alone.</summary>
    public ISmoothFunction<T> OnCoordinates()
    {
        if (binding.Stored!.Local is not StoredMap<T> map)
        {
            return outer;
        }

        local ??= new(new());
        local.Binding.Follow(map, nameof(LinearMap), nameof(LinearMap), null);
        return local.Of(outer, declared);
    }

    public int ScratchLength(int dimension) => (2 * Room) + Math.Max(Dense?.ScratchLength ?? 0, outer.ScratchLength(binding.Rows));

    public double Value(ReadOnlySpan<T> x, Span<T> scratch) => outer.Value(Image(x, scratch), Rest(scratch));

    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        outer.Gradient(Image(x, scratch), scratch.Slice(Room, binding.Rows), Rest(scratch));
        PullBack(gradient, scratch);
    }

    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        double value = outer.ValueAndGradient(Image(x, scratch), scratch.Slice(Room, binding.Rows), Rest(scratch));
        PullBack(gradient, scratch);
        return value;
    }

    public double GradientSizes(Span<T> forces, Span<T> spare)
    {
        rounding ??= new();
        return rounding.Of(outer, binding, forces);
    }

    private static SparseMatrix? Sandwich(SparseMatrix a, SparseMatrix? inner)
    {
        SparseMatrix right = inner is null ? a : SparseBuilder.Product(inner, a);
        double entries = Enumerable.Range(0, a.Rows).Sum(row => (double)a.ColumnsOf(row).Length * right.ColumnsOf(row).Length);
        return Math.Min(entries, (double)a.Columns * a.Columns) > MostHessianEntries ? null : SparseBuilder.Product(SparseBuilder.Transpose(a), right);
    }

    private Span<T> Image(ReadOnlySpan<T> x, Span<T> scratch)
    {
        if (Dense is DataMatrix<T> a)
        {
            a.Multiply(x, scratch, Rest(scratch));
        }
        else
        {
            binding.Map.Apply(x, scratch[..binding.Rows]);
        }

        return scratch[..binding.Rows];
    }

    private void PullBack(Span<T> gradient, Span<T> scratch)
    {
        if (Dense is DataMatrix<T> a)
        {
            a.MultiplyTransposed(scratch[Room..], gradient, Rest(scratch));
        }
        else
        {
            binding.Map.ApplyAdjoint(scratch.Slice(Room, binding.Rows), gradient);
        }
    }

    private Span<T> Rest(Span<T> scratch) => scratch[(2 * Room)..];
}
