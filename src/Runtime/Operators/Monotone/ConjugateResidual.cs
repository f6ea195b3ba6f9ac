namespace Spingarn;

/// <summary>
/// The resolvent of M·x + q by the generalized conjugate residual method, truncated to its last few directions. One attempt
/// is one step, and so one product with M. The symmetric part of I + λM is definite, so every step lowers the residual, which
/// is the very quantity in the error test.
/// </summary>
internal sealed class ConjugateResidual<T>(RowMatrix<T> matrix, T[] q) : Resolvent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Memory = 4;

    // The value follows the point by a recurrence, and is computed afresh this often so that it cannot drift.
    private const int RefreshPeriod = 32;

    // Directions p, their images M·p, and the images (I + λM)·p, which are orthonormal.
    private readonly AlignedBuffer<T> directions = new(Memory + 1, q.Length);
    private readonly AlignedBuffer<T> products = new(Memory + 1, q.Length);
    private readonly AlignedBuffer<T> images = new(Memory + 1, q.Length);
    private readonly AlignedBuffer<T> residual = new(1, q.Length);

    public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
    {
        if (attempt == 0)
        {
            guess.CopyTo(point);
        }

        if (attempt % RefreshPeriod == 0)
        {
            matrix.Multiply(point, value);
            Vectors<T>.AddScaled(value, T.One, q, value);
        }

        int slot = attempt % (Memory + 1);
        Span<T> r = residual[0], p = directions[slot], product = products[slot], image = images[slot];
        Vectors<T>.AddScaled(z, -step, value, r);
        Vectors<T>.AddScaled(r, T.NegativeOne, point, r);
        r.CopyTo(p);
        matrix.Multiply(p, product);
        Vectors<T>.AddScaled(p, step, product, image);
        for (int earlier = Math.Max(0, attempt - Memory); earlier < attempt; earlier++)
        {
            int other = earlier % (Memory + 1);
            T overlap = Scalar.From<T>(-Vectors<T>.Dot(image, images[other]));
            Vectors<T>.AddScaled(p, overlap, directions[other], p);
            Vectors<T>.AddScaled(product, overlap, products[other], product);
            Vectors<T>.AddScaled(image, overlap, images[other], image);
        }

        double norm = Vectors<T>.Norm(image);
        T unit = Scalar.From<T>(norm > 0 ? 1 / norm : 0);
        Vectors<T>.Scale(unit, p, p);
        Vectors<T>.Scale(unit, product, product);
        Vectors<T>.Scale(unit, image, image);
        T length = Scalar.From<T>(Vectors<T>.Dot(r, image));
        Vectors<T>.AddScaled(point, length, p, point);
        Vectors<T>.AddScaled(value, length, product, value);
        return 0;
    }
}
