using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>Makes the ready monotone operators. Each takes a name for results and reports.</summary>
public static class MonotoneOperator
{
    /// <summary>
    /// ∇f + ∂φ, of which either half may be missing. With φ alone the resolvent is exact. With f, its first attempt is a
    /// forward-backward step, as in Algorithm 5, and later ones converge to the exact resolvent.
    /// </summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static MonotoneOperator<T> Subdifferential<T>(int dimension, ISmoothFunction<T>? smooth = null, IProxFunction<T>? prox = null, string name = "subdifferential")
        where T : unmanaged, IFloatingPointIeee754<T> => new SubdifferentialOperator<T>(dimension, smooth, prox, name);

    /// <summary>The normal cone of a constraint's set, whose resolvent is the projection.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static MonotoneOperator<T> NormalCone<T>(int dimension, IProxFunction<T> set, string name = "normal cone")
        where T : unmanaged, IFloatingPointIeee754<T> => (set ?? throw new ArgumentNullException(nameof(set))).IsConstraint
        ? Subdifferential(dimension, prox: set, name: name)
        : throw new ArgumentException($"{name}: the function is not a constraint, so it has a subdifferential and no normal cone.", nameof(set));

    /// <summary>M·x + q, with an exact resolvent from a dense factorization for each step, up to order 10,000. M need not be symmetric; M + M′ must be semidefinite.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static MonotoneOperator<T> Affine<T>(T[,] m, ReadOnlySpan<T> q, string name = "affine map")
        where T : unmanaged, IFloatingPointIeee754<T> => Affine(CreateMatrix.DenseOfArray(m ?? throw new ArgumentNullException(nameof(m))), q, name);

    /// <inheritdoc cref="Affine{T}(T[,], ReadOnlySpan{T}, string)"/>
    public static MonotoneOperator<T> Affine<T>(Matrix<T> m, ReadOnlySpan<T> q, string name = "affine map")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(m);
        SizeLimits.RequireDense(m.RowCount, m.ColumnCount, name, nameof(m), "Use MonotoneOperator.IterativeAffine, which keeps it sparse.");
        return new AffineOperator<T>(new(m, name), q, strongMonotonicity: 0, isIterative: false, name);
    }

    /// <summary>M·x + q, with a resolvent that iterates until the error test is met. A sparse M stays sparse.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="m">A square matrix with M + M′ semidefinite.</param>
    /// <param name="q">The offset.</param>
    /// <param name="strongMonotonicity">A lower bound on the eigenvalues of (M + M′)/2; see <see cref="MonotoneOperator{T}.StrongMonotonicity"/>.</param>
    /// <param name="name">What results and reports call it.</param>
    public static MonotoneOperator<T> IterativeAffine<T>(Matrix<T> m, ReadOnlySpan<T> q, double strongMonotonicity = 0, string name = "affine map")
        where T : unmanaged, IFloatingPointIeee754<T> => new AffineOperator<T>(new(m, name), q, strongMonotonicity, isIterative: true, name);

    /// <summary>F + ∂φ for a monotone, Lipschitz map F that is given as code. With a constraint as φ, this is a variational inequality.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="dimension">The length of x.</param>
    /// <param name="map">F.</param>
    /// <param name="lipschitz">A Lipschitz constant of F.</param>
    /// <param name="prox">φ, if there is one.</param>
    /// <param name="strongMonotonicity">See <see cref="MonotoneOperator{T}.StrongMonotonicity"/>.</param>
    /// <param name="name">What results and reports call it.</param>
    public static MonotoneOperator<T> Lipschitz<T>(
        int dimension, MapMethod<T> map, double lipschitz, IProxFunction<T>? prox = null, double strongMonotonicity = 0, string name = "Lipschitz map")
        where T : unmanaged, IFloatingPointIeee754<T> => new LipschitzOperator<T>(dimension, map, lipschitz, prox, strongMonotonicity, name);

    /// <summary>T_1 × … × T_m, on the factors' vectors laid end to end.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static MonotoneOperator<T> Product<T>(IReadOnlyList<MonotoneOperator<T>> factors, string name = "product")
        where T : unmanaged, IFloatingPointIeee754<T> => new ProductOperator<T>(OperatorArguments.Copy(factors), name);

    /// <summary>Spingarn's partial inverse T_V. Its resolvent follows from that of T only for a step of 1.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static MonotoneOperator<T> PartialInverse<T>(MonotoneOperator<T> monotone, Subspace<T> subspace, string name = "partial inverse")
        where T : unmanaged, IFloatingPointIeee754<T> => new PartialInverseOperator<T>(OperatorArguments.Matching(monotone, subspace), subspace, name);
}
