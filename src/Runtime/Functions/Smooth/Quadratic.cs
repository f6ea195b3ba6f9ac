using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>
/// x′Px/2 + q′x, with P positive semidefinite. Only the symmetric part of P counts, as in the formula; to give one triangle
/// of a symmetric P, use <see cref="FromTriangle(T[,], ReadOnlySpan{T})"/>.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Quadratic<T> : ISmoothFunction<T>, IAffineGradient<T>, IQuadraticForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Quadratic";

    private readonly AffineGradient<T> form;
    private readonly T[] diagonal;
    private readonly Lazy<SparseMatrix> entries;
    private readonly Lazy<double> lipschitz;
    private readonly Lazy<double>? laterDefect;
    private readonly OwnHessian hessian;

    /// <summary>Copies P and q. A P that rounding has made slightly indefinite is repaired; see <see cref="Defect"/>.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or P is not positive semidefinite.</exception>
    public Quadratic(T[,] p, ReadOnlySpan<T> q)
        : this(SymmetricArgument<T>.Read(p, isTriangle: false), q)
    {
    }

    /// <summary>Copies P and q. A large sparse P stays sparse.</summary>
    /// <inheritdoc cref="Quadratic{T}(T[,], ReadOnlySpan{T})"/>
    public Quadratic(Matrix<T> p, ReadOnlySpan<T> q)
        : this(SymmetricArgument<T>.Read(p, isTriangle: false), q)
    {
    }

    /// <summary>Copies q, and a P from <c>LinearMap.Sparse</c> or <c>LinearMap.From</c>. A large sparse P stays sparse.</summary>
    /// <exception cref="ArgumentException">The map is given as code, the sizes disagree, an entry is not finite, or P is not positive semidefinite.</exception>
    public Quadratic(ILinearMap<T> p, ReadOnlySpan<T> q)
        : this(SymmetricArgument<T>.Read(p, isTriangle: false), q)
    {
    }

    private Quadratic(SymmetricArgument<T> p, ReadOnlySpan<T> q)
    {
        int n = p.Order;
        Require.Finite(q, n, Name);
        Convexity.RequireDiagonal(DiagonalOf(p), Name);
        double rounding = RoundingOf(p);
        Defect = MeasureDefect(p, rounding);
        if (Defect is > 0 and double defect)
        {
            p = p.WithRaisedDiagonal(defect);
        }

        form = p.Form;
        diagonal = DiagonalOf(p);
        hessian = new(this);
        IsHalved = p.IsHalved;
        SetLinear(q);

        // The default mode would keep an interruption, and throw it at every later solve.
        const LazyThreadSafetyMode Retried = LazyThreadSafetyMode.PublicationOnly;
        entries = new(() => p.Sparse ?? SparseBuilder.FromDense(n, n, p.At), Retried);
        lipschitz = new(() => LargestEigenvalueBound(p), Retried);
        if (Defect is null)
        {
            laterDefect = new(() => Convexity.Defect(entries.Value, Math.Max(rounding, Convexity.MostRepaired), Convexity.SolveBudget) ?? 0, Retried);
        }
    }

    /// <inheritdoc/>
    public int? Dimension => diagonal.Length;

    /// <summary>An upper bound on the largest eigenvalue of P, worked out on first use.</summary>
    public double? Lipschitz => lipschitz.Value;

    AffineKernel<T> IAffineGradient<T>.Kernel => form.Kernel;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => (1, hessian);

    /// <summary>
    /// The δ, at most 1e-5, for which P was replaced by P + δ·diag(P) to make it positive semidefinite. It is 0 if P already
    /// was, to the rounding of <typeparamref name="T"/>, and null if P was too large to factor and is used as it is.
    /// </summary>
    public double? Defect { get; }

    /// <summary>Whether the constructor got a matrix with entries on only one side of the diagonal.</summary>
    internal bool IsHalved { get; }

    ReadOnlySpan<T> IQuadraticForm<T>.LinearPart => form.Offset;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Quadratic | FunctionTraits.KnownCurvature;

    private int Room => Scalar.Padded<T>(diagonal.Length);

    /// <summary>Copies q, and the symmetric P of which <paramref name="p"/> is the upper or the lower triangle, with the diagonal.</summary>
    /// <exception cref="ArgumentException">Both triangles have entries, the sizes disagree, an entry is not finite, or P is not positive semidefinite.</exception>
    public static Quadratic<T> FromTriangle(T[,] p, ReadOnlySpan<T> q) => new(SymmetricArgument<T>.Read(p, isTriangle: true), q);

    /// <inheritdoc cref="FromTriangle(T[,], ReadOnlySpan{T})"/>
    public static Quadratic<T> FromTriangle(Matrix<T> p, ReadOnlySpan<T> q) => new(SymmetricArgument<T>.Read(p, isTriangle: true), q);

    /// <inheritdoc cref="FromTriangle(T[,], ReadOnlySpan{T})"/>
    public static Quadratic<T> FromTriangle(ILinearMap<T> p, ReadOnlySpan<T> q) => new(SymmetricArgument<T>.Read(p, isTriangle: true), q);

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

    /// <summary>
    /// Refuses a P that is not convex. The constructor leaves a large P to the solves that factor it anyway. Threads may
    /// share the function by then, so a small defect is tolerated and not repaired.
    /// </summary>
    internal void RequireConvex(string owner) => Convexity.RequireSmall(laterDefect?.Value ?? 0, owner);

    private static T[] DiagonalOf(SymmetricArgument<T> p) => [.. Enumerable.Range(0, p.Order).Select(j => Scalar.From<T>(p.At(j, j)))];

    // A semidefinite matrix that was computed in T is indefinite by about this much.
    private static double RoundingOf(SymmetricArgument<T> p)
    {
        int longestRow = p.Sparse is SparseMatrix sparse ? Enumerable.Range(0, p.Order).Max(j => sparse.ColumnsOf(j).Length) : p.Order;
        return Math.Max(1e-9, 8 * longestRow * Scalar.Epsilon<T>());
    }

    // Refuses a large defect. The result is null if P is too large to factor here.
    private static double? MeasureDefect(SymmetricArgument<T> p, double rounding)
    {
        double? defect = null;
        if (p.Sparse is SparseMatrix sparse)
        {
            defect = Convexity.Defect(sparse, rounding, Convexity.ConstructorBudget(sparse));
            Convexity.RequireSmall(defect ?? Convexity.VisibleDefect(sparse, rounding), Name);
        }
        else if (p.Order <= Spectrum.LargestFactored)
        {
            defect = Convexity.Defect(p.Listed(), p.Order, rounding);
            Convexity.RequireSmall(defect.Value, Name);
        }

        return defect;
    }

    private static double LargestEigenvalueBound(SymmetricArgument<T> p) => p.Sparse is not null && p.Order > Spectrum.LargestFactored
        ? Math.Sqrt(p.Sparse.SquaredNormBound())
        : Spectrum.LargestEigenvalueBound(p.Listed(), p.Order);

    private sealed class OwnHessian(Quadratic<T> owner) : HessianMap<T>(owner.diagonal.Length)
    {
        public override SparseMatrix Entries => owner.entries.Value;

        public override (ColumnMatrix<T> Matrix, double Factor) Dense => (owner.form.Matrix, 1);

        public override void RequireConvex(string label) => owner.RequireConvex(label);
    }
}
