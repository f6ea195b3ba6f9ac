namespace Spingarn;

/// <summary>The backward half of an operator F + ∂φ, where a missing φ is zero.</summary>
internal sealed class Backward<T>(IProxFunction<T>? phi, int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] scratch = new T[phi?.ScratchLength(dimension) ?? 0];

    /// <summary>
    /// The ε for v ∈ (F + ∂φ)^ε(x), given F(x). That v − F(x) is an ε-subgradient of φ is enough; when ε > 0 it is not
    /// necessary, since F may take a share.
    /// </summary>
    public static double NeededEpsilon(IProxFunction<T> phi, T[] x, T[] v, T[] image, double gain, double claimed, Enlargement<T> enlargement, string name)
    {
        var rest = new T[x.Length];
        Vectors<T>.AddScaled(v, T.NegativeOne, image, rest);
        double size = Vectors<T>.Norm(image) + (gain * Vectors<T>.Norm(x));

        // A failed attempt must leave no uncertainty behind, so it is made on a scratch record first.
        return claimed == 0 || Enlargement<T>.Covers(claimed, enlargement.Scratch().OfProx(phi, x, rest, claimed, size))
            ? enlargement.OfProx(phi, x, rest, claimed, size)
            : !double.IsFinite(phi.Value(x, new T[phi.ScratchLength(x.Length)])) ? double.PositiveInfinity
            : enlargement.Trust($"{name}: that the value is in the ε-enlargement, since a sum has no conjugate in closed form");
    }

    /// <summary>Writes point = prox of step·φ at v, and the subgradient (v − point)/step. Neither may overlap v.</summary>
    public void Step(ReadOnlySpan<T> v, T step, Span<T> point, Span<T> subgradient)
    {
        if (phi is null)
        {
            v.CopyTo(point);
        }
        else
        {
            phi.Prox(v, step, point, scratch);
        }

        Vectors<T>.AddScaled(v, T.NegativeOne, point, subgradient);
        Vectors<T>.Scale(T.One / step, subgradient, subgradient);
    }
}
