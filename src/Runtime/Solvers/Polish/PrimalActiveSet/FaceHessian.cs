namespace Spingarn;

/// <summary>
/// The Hessian H of a small quadratic f: a multiple of the identity and a few dense matrices, which stay where built-in
/// functions keep them.
/// </summary>
internal sealed class FaceHessian<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each matrix adds a product to every step.
    private const int MostMatrices = 4;

    private readonly (ColumnMatrix<T> Matrix, double Factor)[] matrices = new (ColumnMatrix<T>, double)[MostMatrices];
    private readonly DenseHessians<T> dense = new(dimension, MostMatrices);
    private readonly AlignedBuffer<T> scaled = new(1, dimension);
    private int count;
    private double identity;

    [MethodImpl(LaneLoop.Hot)]
    public static string? WhyUnsuited(ReadOnlySpan<Part<ISmoothFunction<T>>> parts)
    {
        int count = 0;
        foreach (ref readonly Part<ISmoothFunction<T>> part in parts)
        {
            if (part.Function.Hessian is not (_, var matrix) || matrix is not (null or HessianMap<T> or IStoredMap))
            {
                return "The active-set method needs every smooth term to give a constant Hessian.";
            }

            count += matrix is null ? 0 : 1;
        }

        return count switch
        {
            0 => "The active-set method has nothing to add where the Hessian is a multiple of the identity.",
            > MostMatrices => "The active-set method takes at most four smooth terms with a matrix.",
            _ => null,
        };
    }

    /// <summary>Reads f that suit.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Bind(ReadOnlySpan<Part<ISmoothFunction<T>>> parts)
    {
        count = 0;
        identity = 0;
        foreach (ref readonly Part<ISmoothFunction<T>> part in parts)
        {
            (double weight, ILinearMap<T>? matrix) = part.Function.Hessian.GetValueOrDefault();
            if (matrix is null)
            {
                identity += weight;
            }
            else
            {
                matrices[count] = dense.Of(weight, matrix, count);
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
            entry += matrices[k].Factor * Unsafe.Add(ref matrices[k].Matrix.Storage.Head(column), row).Widen();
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
            (ColumnMatrix<T> matrix, double factor) = matrices[k];
            if (factor != 1)
            {
                Vectors<T>.Scale(Scalar.From<T>(factor), move, scaled.Padded(0));
            }

            matrix.Multiply(factor == 1 ? move : scaled.Padded(0), gradient, gradient);
        }
    }
}
