using Spingarn;

/// <summary>What a C handle stands for: a problem, with the solver that is kept for it.</summary>
internal sealed class Allocator
{
    private static readonly SolveOptions Warm = new() { WarmStart = true };

    private readonly Allocation problem;
    private readonly Solver<double> solver;

    public Allocator(double[,] effects, double price, double limit)
    {
        problem = new() { Miss = new(effects, new double[effects.GetLength(0)]), Fuel = new(price), Limits = new(-limit, limit) };
        solver = problem.CreateSolver();
    }

    public void Update(ReadOnlySpan<double> demand) => problem.Miss.SetTarget(demand);

    public SolveResult Solve(Span<double> thrust) => solver.Solve(thrust, Warm);
}
