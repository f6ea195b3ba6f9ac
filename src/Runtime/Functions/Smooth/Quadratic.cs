using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>x′Px/2 + q′x, with P positive semidefinite. Only the symmetric part of P counts, as in the formula.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Quadratic<T> : ISmoothFunction<T>, IAffineGradient<T>, IQuadratic<T>, IRecession<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Quadratic";

    private readonly AffineGradient<T> form;
    private readonly T[] diagonal;
    private readonly Lazy<double> lipschitz;

    /// <summary>Copies P and q.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or P is not positive semidefinite.</exception>
    public Quadratic(T[,] p, ReadOnlySpan<T> q)
    {
        Scalar.RequireSupported<T>();
        ReadOnlySpan<T> entries = MatrixArgument.Entries(p, Name);
        int n = p.GetLength(0);
        if (p.GetLength(1) != n)
        {
            throw new ArgumentException(Invariant($"{Name}: p is {n} × {p.GetLength(1)}; it must be square."), nameof(p));
        }

        form = new(n);
        diagonal = new T[n];
        SetLinear(q);
        for (int c = 0; c < n; c++)
        {
            Span<T> column = form.Matrix.Column(c);
            for (int r = 0; r < n; r++)
            {
                column[r] = Scalar.From<T>((entries[(r * n) + c].Widen() / 2) + (entries[(c * n) + r].Widen() / 2));
            }

            diagonal[c] = column[c];
        }

        // A semidefinite matrix that was computed or printed with rounding is indefinite by about this much.
        double slack = Math.Max(1e-9, 8 * n * Scalar.Epsilon<T>());
        if (diagonal.Any(d => d < T.Zero) || (n <= Spectrum.LargestFactored && !Spectrum.IsDefinite(Hessian(), n, slack)))
        {
            throw new ArgumentException($"{Name}: p is not positive semidefinite, so the function is not convex.", nameof(p));
        }

        lipschitz = new(() => Spectrum.LargestEigenvalueBound(Hessian(), n));
    }

    /// <inheritdoc cref="Quadratic{T}(T[,], ReadOnlySpan{T})"/>
    public Quadratic(Matrix<T> p, ReadOnlySpan<T> q)
        : this(MatrixArgument.ToArray(p), q)
    {
    }

    /// <inheritdoc/>
    public int? Dimension => diagonal.Length;

    /// <summary>An upper bound on the largest eigenvalue of P, worked out on first use.</summary>
    public double? Lipschitz => lipschitz.Value;

    AffineKernel<T> IAffineGradient<T>.Kernel => form.Kernel;

    private int Room => Scalar.Padded<T>(diagonal.Length);

    /// <summary>Replaces q in place.</summary>
    public void SetLinear(ReadOnlySpan<T> q)
    {
        Require.Length(q.Length, Dimension, Name, nameof(q));
        Require.Finite(q, Name);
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

    void ICurvature<T>.AddCurvature(Span<T> diagonal) => Vectors<T>.AddScaled(diagonal, T.One, this.diagonal, diagonal);

    void IQuadratic<T>.AddHessian(Span<double> hessian, int n)
    {
        for (int c = 0; c < n; c++)
        {
            ReadOnlySpan<T> column = form.Matrix.Column(c);
            for (int r = 0; r < n; r++)
            {
                hessian[(c * n) + r] += column[r].Widen();
            }
        }
    }

    double IRecession<T>.SlopeAtInfinity(ReadOnlySpan<T> direction)
    {
        // In double also for float data: a matrix that is merely ill-conditioned must not pass for a singular one.
        double curvature = 0, size = 0;
        for (int c = 0; c < direction.Length; c++)
        {
            ReadOnlySpan<T> column = form.Matrix.Column(c);
            double product = 0;
            for (int r = 0; r < column.Length; r++)
            {
                product += column[r].Widen() * direction[r].Widen();
            }

            curvature += product * direction[c].Widen();
            size += column[c].Widen() * direction[c].Widen() * direction[c].Widen();
        }

        return curvature <= 8 * Scalar.Epsilon<double>() * size ? Vectors<T>.Dot(direction, form.Offset) : double.PositiveInfinity;
    }

    private double[] Hessian()
    {
        var hessian = new double[diagonal.Length * diagonal.Length];
        ((IQuadratic<T>)this).AddHessian(hessian, diagonal.Length);
        return hessian;
    }
}
