namespace Spingarn;

/// <summary>The Hessian H of a small quadratic f: a multiple of the identity and a few dense matrices, which stay where built-in functions keep them.</summary>
internal sealed class FaceHessian<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostMatrices = 4;

    private readonly ColumnMatrix<T>[] matrices = new ColumnMatrix<T>[MostMatrices];
    private readonly (HessianForm Form, ColumnMatrix<T>? Dense)[] copies = new (HessianForm, ColumnMatrix<T>?)[MostMatrices];
    private int count;
    private double identity;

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
        (count, identity) = (0, 0);
        foreach (ref readonly Part<ISmoothFunction<T>> part in parts)
        {
            HessianForm? form = FormOf(part.Function);
            if (form is { Matrix: null, Weight: double weight })
            {
                identity += weight;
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
        double entry = row == column ? identity : 0;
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
        if (identity != 0)
        {
            Vectors<T>.AddScaled(gradient, Scalar.From<T>(identity), move, gradient);
        }

        for (int k = 0; k < count; k++)
        {
            matrices[k].Multiply(move, gradient, gradient);
        }
    }

    // The other built-in functions would have to form their Hessians, and again after some updates, which allocates.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static HessianForm? FormOf(ISmoothFunction<T> f) => f is SquaredDistance<T> or Linear<T> or not IHessian ? f.HessianOf() : null;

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
