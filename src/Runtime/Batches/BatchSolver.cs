namespace Spingarn;

/// <summary>
/// Solves many independent instances of one problem class, one in each vector lane where it can. A class with a fixed dimension
/// makes it with its generated <c>CreateBatchSolver</c>. It serves one caller at a time.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class BatchSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected BatchSolver(int dimension) => Dimension = dimension;

    /// <summary>The length of one instance's x.</summary>
    public int Dimension { get; }

    /// <summary>
    /// Solves as many instances as <paramref name="results"/> has entries. An instance's result has the same bits whatever its
    /// place, its neighbours and the number of threads. After the first call it allocates nothing while the options and
    /// matrices stay the same and the count does not grow.
    /// </summary>
    /// <param name="x">The points, instance after instance: the starts going in, the solutions coming out.</param>
    /// <param name="results">Gets each instance's result.</param>
    /// <param name="options">
    /// How to solve each instance, or null for the defaults. The time limit and the threads are those of the whole batch.
    /// </param>
    /// <param name="cancellationToken">Ends the instances that are not finished with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">The lengths disagree, or the options ask for progress or ergodic means.</exception>
    /// <exception cref="AggregateException">
    /// Some instances threw. It comes after all others have their results. Those that threw keep their start, and have the status
    /// <see cref="SolveStatus.NumericalFailure"/>.
    /// </exception>
    /// <exception cref="InvalidOperationException">This solver is already in use, or two threads were given one problem object.</exception>
    public abstract void Solve(
        Memory<T> x, Memory<SolveResult> results, SolveOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>
    /// The evidence for one instance of the last solve, to be checked against <see cref="Describe"/>. It loads the instance again
    /// and allocates, so call it before you change that instance's data, and outside the hot path.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The last solve had no such instance.</exception>
    /// <exception cref="InvalidOperationException">The instance threw, was interrupted or reached no finite point.</exception>
    public abstract Certificate GetCertificate(int instance);

    /// <summary>
    /// How one instance of the last solve went, and why it got no lane if it did not. Like <see cref="GetCertificate"/>, it may
    /// solve the instance again.
    /// </summary>
    /// <inheritdoc cref="GetCertificate" path="/exception"/>
    public abstract SolveInfo GetInfo(int instance);

    /// <summary>One instance as a run-time problem, on a new object of the class that is loaded with its present data.</summary>
    public abstract Problem<T> Describe(int instance);
}
