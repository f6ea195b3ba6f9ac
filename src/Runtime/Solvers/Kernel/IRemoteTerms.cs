namespace Spingarn;

/// <summary>
/// A kernel whose terms live in other processes. It takes Algorithm 5's steps there, from the x and y of a workspace here.
/// </summary>
internal interface IRemoteTerms<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes a saved x and y into the workspace, if some are waiting, and returns their step and what to take over.</summary>
    (StartMode Start, T Step)? Restore(Workspace<T> work);

    /// <summary>Runs iterations, and returns how many: fewer than asked for if a process was interrupted.</summary>
    int Iterate(Workspace<T> work, T step, int count);

    /// <summary>What <see cref="ResidualPass{T}.Measure"/> does, for all terms.</summary>
    (double Epsilon, bool IsViolated) Measure(Workspace<T> work, Iterate<T> iterate, T step, double lipschitz, Span<T> sums);
}
