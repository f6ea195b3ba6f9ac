using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>OSQP, which is told only of the vectors that changed. Even cold, it keeps the ρ that it has adapted and its factor.</summary>
internal sealed unsafe class OsqpStepSolver : IStepSolver
{
    private readonly NativeArena arena = new();
    private readonly Osqp osqp;
    private readonly Change[] changes;

    public OsqpStepSolver(PeerLibrary library, Controller controller, OsqpSettings settings)
    {
        (Name, Settings) = (Osqp.Name(library), settings.ToString());
        QuadraticProgram[] steps = controller.Steps;
        osqp = new(library, steps[0], settings);
        changes = [.. steps.Zip([steps[^1], .. steps], (step, last) => new Change
        {
            Q = arena.Copy(step.Q),
            Lower = step.Lower.SequenceEqual(last.Lower) ? null : arena.CopyBounds(step.Lower),
            Upper = step.Upper.SequenceEqual(last.Upper) ? null : arena.CopyBounds(step.Upper),
        })];
    }

    public string Name { get; }

    public string Settings { get; }

    public ReadOnlySpan<double> X => osqp.X;

    public bool Solve(int step)
    {
        ref Change change = ref changes[step];
        return osqp.Update(change.Q, change.Lower, change.Upper) && osqp.Solve() == Osqp.Outcome.Solved;
    }

    public void Dispose()
    {
        osqp.Dispose();
        arena.Dispose();
    }

    private struct Change
    {
        public double* Q;
        public double* Lower;
        public double* Upper;
    }
}
