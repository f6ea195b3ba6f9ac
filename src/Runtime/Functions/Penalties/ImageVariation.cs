namespace Spingarn;

/// <summary>
/// Total variation along the rows or along the columns of an image that x holds row after row: weight·Σ|differences between
/// neighbours|. One term for each direction makes the anisotropic total variation. The prox is exact, and linear in the pixels.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ImageVariation<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "ImageVariation";

    // Columns are copied out this many at a time, so that each cache line of the image is read once.
    private const int Batch = 16;

    private readonly TotalVariation<T> chain = new(0);
    private readonly int height;
    private readonly int width;
    private readonly ImageAxis along;

    /// <summary>The penalty on an image of this size.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or the weight is negative or not finite.</exception>
    public ImageVariation(int height, int width, ImageAxis along, double weight)
    {
        (this.height, this.width) = (Size(height), Size(width));
        this.along = Enum.IsDefined(along) ? along : throw Require.Invalid(Name, nameof(along), nameof(along), (int)along, "Rows or Columns");
        Dimension = (long)height * width <= Array.MaxLength ? height * width : throw Require.Invalid(Name, nameof(width), nameof(width), width, "small enough for one array to hold the image");
        Weight = weight;
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => chain.Weight;
        set => chain.Weight = Require.NonNegative<T>(value, Name, "weight").Widen();
    }

    /// <inheritdoc/>
    public int? Dimension { get; }

    bool IProxFunction<T>.IsConstraint => false;

    ProxShape IProxFunction<T>.Shape => ProxShape.Variation;

    FunctionTraits IFunction<T>.Traits => ((IFunction<T>)chain).Traits;

    private int Room => along == ImageAxis.Rows ? ((IFunction<T>)chain).ScratchLength(width) : (2 * Batch * height) + ((IFunction<T>)chain).ScratchLength(height);

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        double sum = 0;
        for (int row = 0; row < height && along == ImageAxis.Rows; row++)
        {
            sum += chain.Value(x.Slice(row * width, width));
        }

        return along == ImageAxis.Rows ? sum : chain.Value(x, lag: width);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Denoise(v, step, [], result, Require.Scratch(scratch, Room));
    }

    int IFunction<T>.ScratchLength(int dimension) => Room;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Require.Prox(v, steps, result, Dimension, Name);
        Denoise(v, steps[0], UnequalSteps.OrNone(steps), result, Require.Scratch(scratch, Room));
    }

    private static int Size(int size, [CallerArgumentExpression(nameof(size))] string name = "") => size > 0 ? size : throw Require.Invalid(Name, name, name, size, "positive");

    [MethodImpl(LaneLoop.Hot)]
    private void Denoise(ReadOnlySpan<T> v, T step, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        for (int start = 0; start < v.Length && along == ImageAxis.Rows; start += width)
        {
            DenoiseLine(v.Slice(start, width), step, steps.IsEmpty ? steps : steps.Slice(start, width), result.Slice(start, width), scratch);
        }

        for (int first = 0; first < width && along == ImageAxis.Columns; first += Batch)
        {
            int count = Math.Min(Batch, width - first);
            Span<T> lines = scratch[..(count * height)], lineSteps = scratch.Slice(Batch * height, steps.IsEmpty ? 0 : count * height);
            Transpose(v[first..], width, lines, height, height, count);
            Transpose(steps.IsEmpty ? steps : steps[first..], width, lineSteps, height, steps.IsEmpty ? 0 : height, count);
            for (int start = 0; start < lines.Length; start += height)
            {
                DenoiseLine(lines.Slice(start, height), step, steps.IsEmpty ? steps : lineSteps.Slice(start, height), lines.Slice(start, height), scratch[(2 * Batch * height)..]);
            }

            Transpose(lines, height, result[first..], width, count, height);
        }
    }

    private void DenoiseLine(ReadOnlySpan<T> v, T step, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        if (steps.IsEmpty)
        {
            chain.Prox(v, step, result, scratch);
        }
        else
        {
            ((IProxFunction<T>)chain).DiagonalProx(v, steps, result, scratch);
        }
    }

    // The short side is the inner loop, which keeps the lines of the long one in cache.
    [MethodImpl(LaneLoop.Hot)]
    private static void Transpose(ReadOnlySpan<T> from, int fromStride, Span<T> to, int toStride, int rows, int columns)
    {
        bool isTall = rows >= columns;
        (int fromOuter, int fromInner, int toOuter, int toInner) = isTall ? (fromStride, 1, 1, toStride) : (1, fromStride, toStride, 1);
        for (int outer = 0; outer < (isTall ? rows : columns); outer++)
        {
            for (int inner = 0; inner < (isTall ? columns : rows); inner++)
            {
                to[(outer * toOuter) + (inner * toInner)] = from[(outer * fromOuter) + (inner * fromInner)];
            }
        }
    }
}
