namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>The annotated classes. A dimension is fixed at compile time, so each recorded controller needs its own.</summary>
internal static partial class FixedControllers
{
    public static bool Has(int dimension) => dimension is 16 or 50;

    public static (Solver<double> Solver, Problem<double> Problem) Create(Quadratic<double> cost, Box<double> limits, double[,] g)
    {
        if (cost.Dimension == 16)
        {
            var walking = new WalkingWithArray { Cost = cost, Limits = limits, G = g };
            return (walking.CreateSolver(), walking.Describe());
        }

        var balancing = new BalancingWithArray { Cost = cost, Limits = limits, G = g };
        return (balancing.CreateSolver(), balancing.Describe());
    }

    public static (Solver<double> Solver, Problem<double> Problem) Create(Quadratic<double> cost, Box<double> limits, ILinearMap<double> g)
    {
        if (cost.Dimension == 16)
        {
            var walking = new WalkingWithMap { Cost = cost, Limits = limits, G = g };
            return (walking.CreateSolver(), walking.Describe());
        }

        var balancing = new BalancingWithMap { Cost = cost, Limits = limits, G = g };
        return (balancing.CreateSolver(), balancing.Describe());
    }

    [Problem(Dimension = 16)]
    private sealed partial class WalkingWithArray
    {
        [Smooth] public required Quadratic<double> Cost { get; init; }

        [Prox(Of = nameof(G))] public required Box<double> Limits { get; init; }

        public required double[,] G { get; init; }
    }

    [Problem(Dimension = 16)]
    private sealed partial class WalkingWithMap
    {
        [Smooth] public required Quadratic<double> Cost { get; init; }

        [Prox(Of = nameof(G))] public required Box<double> Limits { get; init; }

        public required ILinearMap<double> G { get; init; }
    }

    [Problem(Dimension = 50)]
    private sealed partial class BalancingWithArray
    {
        [Smooth] public required Quadratic<double> Cost { get; init; }

        [Prox(Of = nameof(G))] public required Box<double> Limits { get; init; }

        public required double[,] G { get; init; }
    }

    [Problem(Dimension = 50)]
    private sealed partial class BalancingWithMap
    {
        [Smooth] public required Quadratic<double> Cost { get; init; }

        [Prox(Of = nameof(G))] public required Box<double> Limits { get; init; }

        public required ILinearMap<double> G { get; init; }
    }
}
