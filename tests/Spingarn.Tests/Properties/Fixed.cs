using System.Numerics;

namespace Spingarn.Tests.Properties;

/// <summary>Members whose steps the generator inlines, and which lanes can hold.</summary>
internal abstract class Fixed<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int N = 4;

    [Smooth] public LeastSquares<T> Fit { get; set; } = null!;

    [Smooth] public Linear<T> Tilt { get; set; } = null!;

    [Prox] public L1Norm<T> Norm { get; set; } = null!;

    [Prox] public Box<T> Limits { get; set; } = null!;

    public void Load(DisguisedProblem<T> problem) => (Fit, Tilt, Norm, Limits) = problem.Members;

    public abstract Solver<T> NewSolver();

    public abstract BatchSolver<T> NewBatch(DisguisedProblem<T> problem);
}

[Problem(Dimension = N)]
internal sealed partial class FixedInDouble : Fixed<double>
{
    public override Solver<double> NewSolver() => CreateSolver();

    public override BatchSolver<double> NewBatch(DisguisedProblem<double> problem) => CreateBatchSolver(() => new(), (own, _) => own.Load(problem));
}

[Problem(Dimension = N)]
internal sealed partial class FixedInFloat : Fixed<float>
{
    public override Solver<float> NewSolver() => CreateSolver();

    public override BatchSolver<float> NewBatch(DisguisedProblem<float> problem) => CreateBatchSolver(() => new(), (own, _) => own.Load(problem));
}
