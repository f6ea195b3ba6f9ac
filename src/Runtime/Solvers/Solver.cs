namespace Spingarn;

/// <summary>Solves one problem, again and again. It owns its workspace, so each thread needs a solver of its own.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected Solver(int dimension) => Dimension = dimension;

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>How the last solve went: its route, and why it was not a faster one. Before the first solve it is all defaults.</summary>
    public abstract SolveInfo Info { get; }

    /// <summary>
    /// Minimizes the problem with its terms as they are now. After the first call with a method it allocates nothing
    /// while sizes and matrices stay the same, and on one machine the same input gives the same bits.
    /// </summary>
    /// <param name="x">The start going in, the solution coming out. If anything throws, it is left as it was.</param>
    /// <param name="options">How to solve, or null for the defaults.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="SolveStatus.Cancelled"/>, not with an exception.</param>
    /// <exception cref="ArgumentException">A size is wrong, a term is null, or the start is not finite.</exception>
    /// <exception cref="InvalidOperationException">This solver is already solving.</exception>
    public abstract SolveResult Solve(Span<T> x, SolveOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>
    /// The evidence for the last solve, for <see cref="CertificateChecker"/>. It evaluates the terms and allocates, so
    /// call it before you change them, and outside the hot path.
    /// </summary>
    /// <exception cref="InvalidOperationException">There was no solve, or the last one threw or reached no finite point.</exception>
    public abstract Certificate GetCertificate();

    /// <summary>
    /// Writes the subgradient s of one φ at the last solve's point, which for a constraint is its Lagrange multiplier:
    /// positive at an upper bound and negative at a lower, with ∇f(x) + ΣG′s = 0 at a solution. If some φ applies to a
    /// map, this allocates nothing; otherwise call it before you change the terms, like <see cref="GetCertificate"/>.
    /// </summary>
    /// <param name="name">The name of the member, or the one that the function was added under.</param>
    /// <param name="multipliers">Gets one entry for each row of the function's map, or else for each coordinate.</param>
    /// <param name="element">The index of the function, if the member is an array.</param>
    /// <exception cref="ArgumentException">No proximal function has this name, or the span has the wrong length.</exception>
    /// <exception cref="InvalidOperationException">
    /// There was no solve, or the last one threw, reached no finite point or ended with a witness.
    /// </exception>
    public abstract void GetMultipliers(string name, Span<T> multipliers, int element = 0);

    /// <summary>The mean of the last solve's iterations, whose residuals fall as 1/k by Theorem 4.4(b).</summary>
    /// <exception cref="InvalidOperationException">
    /// The last solve did not have <see cref="SolveOptions.Ergodic"/> set, or has no certificate.
    /// </exception>
    public abstract InclusionCertificate GetErgodicCertificate();

    /// <summary>Makes every solve end by the deadline of a larger job too.</summary>
    internal virtual void Obey(Limits outer) => throw new NotSupportedException();
}
