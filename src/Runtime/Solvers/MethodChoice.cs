namespace Spingarn;

/// <summary>Chooses the method of each solve, and keeps those that a solver has used.</summary>
internal sealed class MethodChoice<T, TLanes>(Evaluator<T> evaluator, ProblemKernel<T> kernel)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly CurvatureProbe<T> probe = new(evaluator);
    private readonly Workspace<T> work = new(evaluator, Math.Max(kernel.Buffers, TermSteps<T, TLanes>.Buffers));
    private SpingarnMethod<T, TLanes>? plain;
    private ForwardBackward<T, TLanes>? accelerated;
    private Admm<T>? admm;

    /// <summary>Drops what was worked out from the matrices.</summary>
    public void ForgetModel() => admm = null;

    /// <summary>The method for the terms as they are now.</summary>
    /// <param name="options">The options of the solve.</param>
    /// <param name="previous">The method of the last solve. One that takes over its state replaces it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IMethod<T> Choose(SolveOptions options, ref IMethod<T>? previous)
    {
        if (!evaluator.Terms.HasMappedProx)
        {
            return options.Method == Method.Plain
                ? plain ??= new(evaluator, kernel, work, probe)
                : accelerated ??= new(evaluator, kernel, work, probe);
        }

        if (options.Ergodic)
        {
            throw new ArgumentException(
                "Ergodic means belong to Algorithm 5, in which no proximal term applies to a map.", nameof(options));
        }

        if (admm?.Fits() != true)
        {
            Admm<T>? replaced = admm;
            admm = new(evaluator, probe, replaced);
            previous = previous is not null && previous == replaced ? admm : null;
        }

        return admm;
    }
}
