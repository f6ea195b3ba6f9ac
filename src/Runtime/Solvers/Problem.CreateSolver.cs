namespace Spingarn;

public sealed partial class Problem<T>
{
    /// <summary>The generic solver, which calls each function in turn. It owns its workspace: make one for each thread.</summary>
    public Solver<T> CreateSolver() => new GenericKernel<T>(Dimension, this).CreateSolver();
}
