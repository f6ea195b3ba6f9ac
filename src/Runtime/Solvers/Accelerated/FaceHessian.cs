using System.Numerics.Tensors;

namespace Spingarn;

/// <summary>The Hessian H of a small quadratic f: a diagonal and a few dense matrices, which stay where built-in functions keep them.</summary>
internal sealed class FaceHessian<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostMatrices = 4;

    private readonly ColumnMatrix<T>[] matrices = new ColumnMatrix<T>[MostMatrices];
    private readonly (HessianForm Form, ColumnMatrix<T>? Dense)[] copies = new (HessianForm, ColumnMatrix<T>?)[MostMatrices];
    private readonly AlignedBuffer<T> diagonal = new(1, dimension);
    private int count;
    private bool hasDiagonal;

    /// <summary>Whether there is a matrix, without which the ordinary step is exact, and no f that is not quadratic.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static bool Suits(ReadOnlySpan<Part<ISmoothFunction<T>>> parts)
    {
        int count = 0;
        foreach (ref readonly Part<ISmoothFunction<T>> part in parts)
        {
            HessianForm? form = FormOf(part.Function);
            count += form is { Matrix: null } ? 0 : 1;
            if (count > MostMatrices || (form is null && part.Function is not (Quadratic<T> or LeastSquares<T>)))
            {
                return false;
            }
        }

        return count > 0;
    }

    /// <summary>Reads f that suit.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Bind(ReadOnlySpan<Part<ISmoothFunction<T>>> parts)
    {
        count = 0;
        hasDiagonal = false;
        diagonal.All.Clear();
        foreach (ref readonly Part<ISmoothFunction<T>> part in parts)
        {
            HessianForm? form = FormOf(part.Function);
            if (form is { Matrix: null, Weight: double weight })
            {
                AddDiagonal(part.Function, weight);
            }
            else
            {
                matrices[count] = form is null ? ((IAffineGradient<T>)part.Function).Kernel.Columns : Copy(form.Value, ref copies[count]);
                count++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Entry(int row, int column)
    {
        double entry = row == column ? Unsafe.Add(ref diagonal.Head(0), row).Widen() : 0;
        for (int k = 0; k < count; k++)
        {
            entry += Unsafe.Add(ref matrices[k].Storage.Head(column), row).Widen();
        }

        return entry;
    }

    /// <summary>Brings a gradient of f up to date with a move. Both are padded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(Span<T> move, Span<T> gradient)
    {
        if (hasDiagonal)
        {
            TensorPrimitives.MultiplyAdd<T>(diagonal[0], move[..dimension], gradient[..dimension], gradient[..dimension]);
        }

        for (int k = 0; k < count; k++)
        {
            matrices[k].Multiply(move, gradient, gradient);
        }
    }

    // The other built-in functions would have to form their Hessians, and again after some updates, which allocates.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static HessianForm? FormOf(ISmoothFunction<T> f)
    {
        if (f is not IHessian)
        {
            return f.HessianOf();
        }

        return HasOwnDiagonal(f) || f is Linear<T> ? new(0, null) : null;
    }

    // Their weights may differ, and are read through AddCurvature.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasOwnDiagonal(ISmoothFunction<T> f) => f is SquaredDistance<T> or SquaredL2Norm<T>;

    private void AddDiagonal(ISmoothFunction<T> f, double identity)
    {
        if (HasOwnDiagonal(f))
        {
            f.AddCurvature(diagonal[0]);
            hasDiagonal = true;
        }
        else if (identity != 0)
        {
            TensorPrimitives.Add<T>(diagonal[0], Scalar.From<T>(identity), diagonal[0]);
            hasDiagonal = true;
        }
    }

    private ColumnMatrix<T> Copy(HessianForm form, ref (HessianForm Form, ColumnMatrix<T>? Dense) copy)
    {
        if (copy.Dense is null || copy.Form != form)
        {
            copy = (form, copy.Dense ?? new(dimension, dimension));
            for (int k = 0; k < dimension * dimension; k++)
            {
                copy.Dense!.Column(k / dimension)[k % dimension] = Scalar.From<T>(form.Weight * form.Matrix!.At(k / dimension, k % dimension));
            }
        }

        return copy.Dense!;
    }
}
