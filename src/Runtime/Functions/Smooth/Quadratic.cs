using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>x′Px/2 + q′x, with P positive semidefinite. Only the symmetric part of P counts, as in the formula.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Quadratic<T> : ISmoothFunction<T>, IAffineGradient<T>, IQuadraticForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Quadratic";

    // Generated code unrolls the product with a dense P up to this order.
    private const int LargestAlwaysDense = 128;

    private readonly AffineGradient<T> form;
    private readonly T[] diagonal;
    private readonly Lazy<SparseMatrix> entries;
    private readonly Lazy<double> lipschitz;
    private readonly Lazy<bool> isConvex;
    private readonly OwnHessian hessian;

    /// <summary>Copies P and q.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or P is not positive semidefinite.</exception>
    public Quadratic(T[,] p, ReadOnlySpan<T> q)
        : this(Read(p), q)
    {
    }

    /// <summary>Copies P and q. A large sparse P stays sparse.</summary>
    /// <inheritdoc cref="Quadratic{T}(T[,], ReadOnlySpan{T})"/>
    public Quadratic(Matrix<T> p, ReadOnlySpan<T> q)
        : this(Read(p), q)
    {
    }

    private Quadratic((AffineGradient<T> Form, SparseMatrix? Sparse) p, ReadOnlySpan<T> q)
    {
        (form, SparseMatrix? sparse) = p;
        int n = form.Offset.Length;
        double Entry(int row, int column) => sparse?.At(row, column) ?? form.Matrix.Column(row)[column].Widen();

        diagonal = [.. Enumerable.Range(0, n).Select(j => Scalar.From<T>(Entry(j, j)))];
        hessian = new(this);
        SetLinear(q);
        entries = new(() => sparse ?? SparseBuilder.FromDense(n, n, Entry));
        bool isSmall = n <= Spectrum.LargestFactored;
        lipschitz = new(() => sparse is not null && !isSmall ? Math.Sqrt(sparse.SquaredNormBound()) : Spectrum.LargestEigenvalueBound(Listed(n, Entry), n));

        // A semidefinite matrix that was computed or printed with rounding is indefinite by about this much.
        double slack = Math.Max(1e-9, 8 * (sparse is null ? n : Enumerable.Range(0, n).Max(j => sparse.ColumnsOf(j).Length)) * Scalar.Epsilon<T>());
        isConvex = new(() => sparse is null && isSmall ? Spectrum.IsDefinite(Listed(n, Entry), n, slack) : Semidefinite.Holds(entries.Value, slack));
        if (diagonal.Any(d => d < T.Zero) || sparse is not null || isSmall)
        {
            RequireConvex(Name);
        }
    }

    /// <inheritdoc/>
    public int? Dimension => diagonal.Length;

    /// <summary>An upper bound on the largest eigenvalue of P, worked out on first use.</summary>
    public double? Lipschitz => lipschitz.Value;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => (1, hessian);

    AffineKernel<T> IAffineGradient<T>.Kernel => form.Kernel;

    ReadOnlySpan<T> IQuadraticForm<T>.LinearPart => form.Offset;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Quadratic | FunctionTraits.KnownCurvature;

    private int Room => Scalar.Padded<T>(diagonal.Length);

    /// <summary>Replaces q in place.</summary>
    public void SetLinear(ReadOnlySpan<T> q)
    {
        Require.Finite(q, Dimension, Name);
        q.CopyTo(form.Offset);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return (Vectors<T>.Dot(x, form.Product(x, Require.Scratch(scratch, Room))) / 2) + Vectors<T>.Dot(x, form.Offset);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        form.Evaluate(x, gradient, Require.Scratch(scratch, Room));
    }

    double ISmoothFunction<T>.ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        // The gradient waits in the scratch until the value is known, because it may overwrite x.
        Require.Gradient(x, gradient, Dimension, Name);
        scratch = Require.Scratch(scratch, Room);
        form.EvaluatePadded(x, scratch);
        double value = (Vectors<T>.Dot(x, scratch) + Vectors<T>.Dot(x, form.Offset)) / 2;
        scratch[..x.Length].CopyTo(gradient);
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void IAffineGradient<T>.Gradient(ReadOnlySpan<T> x, Span<T> paddedGradient, Span<T> scratch) => form.EvaluatePadded(x, paddedGradient);

    int IFunction<T>.ScratchLength(int dimension) => Room;

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => Vectors<T>.AddScaled(diagonal, T.One, this.diagonal, diagonal);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        // In double also for float data: a matrix that is merely ill-conditioned must not pass for a singular one.
        double size = 0;
        for (int j = 0; j < direction.Length; j++)
        {
            size += diagonal[j].Widen() * direction[j].Widen() * direction[j].Widen();
        }

        return form.Curvature(direction) <= 8 * Scalar.Epsilon<double>() * size ? Vectors<T>.Dot(direction, form.Offset) : double.PositiveInfinity;
    }

    /// <summary>Refuses a P that is not convex. The constructor leaves a large dense P to the solves that factor it anyway.</summary>
    internal void RequireConvex(string owner, string name = "p")
    {
        if (Array.Exists(diagonal, static d => d < T.Zero) || !isConvex.Value)
        {
            throw new ArgumentException($"{owner}: p is not positive semidefinite, so the function is not convex.", name);
        }
    }

    private static (AffineGradient<T>, SparseMatrix?) Read(T[,] p)
    {
        Scalar.RequireSupported<T>();
        ReadOnlySpan<T> entries = MatrixArgument.Entries(p, Name);
        int n = Order(p.GetLength(0), p.GetLength(1));
        var form = new AffineGradient<T>(n);
        for (int c = 0; c < n; c++)
        {
            Span<T> column = form.Matrix.Column(c);
            for (int r = 0; r < n; r++)
            {
                column[r] = Scalar.From<T>((entries[(r * n) + c].Widen() / 2) + (entries[(c * n) + r].Widen() / 2));
            }
        }

        return (form, null);
    }

    private static (AffineGradient<T>, SparseMatrix?) Read(Matrix<T> p)
    {
        Scalar.RequireSupported<T>();
        ArgumentNullException.ThrowIfNull(p);
        int n = Order(p.RowCount, p.ColumnCount);
        SparseMatrix? sparse = p.Storage.IsDense || n <= LargestAlwaysDense ? null : SparseBuilder.SymmetricPart(MatrixArgument.Sparse(p, Name));
        return sparse is null || sparse.Count > (double)n * n / 8 ? Read(p.ToArray()) : (new(n, sparse), sparse);
    }

    private static int Order(int rows, int columns, string name = "p") =>
        rows == columns ? rows : throw new ArgumentException(Invariant($"{Name}: p is {rows} × {columns}; it must be square."), name);

    private static double[] Listed(int n, Func<int, int, double> entry)
    {
        var listed = new double[n * n];
        for (int k = 0; k < listed.Length; k++)
        {
            listed[k] = entry(k / n, k % n);
        }

        return listed;
    }

    private sealed class OwnHessian(Quadratic<T> owner) : HessianMap<T>(owner.diagonal.Length)
    {
        public override SparseMatrix Entries => owner.entries.Value;

        public override (ColumnMatrix<T> Matrix, double Factor) Dense => (owner.form.Matrix, 1);

        public override void RequireConvex(string label) => owner.RequireConvex(label);
    }
}
