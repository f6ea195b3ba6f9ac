namespace Spingarn;

/// <summary>One object of the user's class, its kernel, and the call that gives it an instance's data.</summary>
internal sealed record BatchProblem<T>(object Owner, ProblemKernel<T> Kernel, Action<int> Load)
    where T : unmanaged, IFloatingPointIeee754<T>;
