namespace Spingarn;

/// <summary>
/// How well the checker trusts the functions to compute, relative to the sizes of their parts. Every proof is charged
/// these in full.
/// </summary>
internal static class Accuracies<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Of a value, which is a long sum in some order.</summary>
    public static double OfValue => 16 * Scalar.Epsilon<T>();

    /// <summary>Of an entry of a gradient or a prox.</summary>
    public static double OfEntry => 4 * Scalar.Epsilon<T>();

    /// <summary>Of a product with a map. The checker forms those of stored maps itself.</summary>
    public static double OfProduct(LinearOperator? map) => map is null or SparseMatrix ? 0 : OfValue;

    /// <summary>Writes how far each entry of a computed prox can be from the exact one.</summary>
    /// <param name="phi">The function.</param>
    /// <param name="v">The argument of the prox.</param>
    /// <param name="image">Its result.</param>
    /// <param name="steps">Its steps.</param>
    /// <param name="spare">Room for two such vectors.</param>
    /// <param name="errors">The distances.</param>
    public static void OfProx(
        IProxFunction<T> phi, ReadOnlySpan<T> v, ReadOnlySpan<T> image, ReadOnlySpan<T> steps, Span<T> spare, Span<double> errors)
    {
        Span<T> lengths = spare[..v.Length], forces = spare.Slice(v.Length, v.Length);
        bool hasInnerSizes = phi.InnerSizes(lengths, forces);
        for (int j = 0; j < v.Length; j++)
        {
            double inner = hasInnerSizes ? lengths[j].Widen() + (steps[j].Widen() * forces[j].Widen()) : 0;
            errors[j] = Math.Max(Math.Abs(v[j].Widen()), Math.Abs(image[j].Widen())) + inner;
        }

        // A prox that couples the coordinates spreads the rounding of the largest over all of them.
        double shared = phi.Has(FunctionTraits.Separable) ? 0 : Vectors<double>.Norm(errors);
        for (int j = 0; j < v.Length; j++)
        {
            // The last part is for underflow.
            errors[j] = (OfEntry * (errors[j] + shared)) + T.Epsilon.Widen();
        }
    }
}
