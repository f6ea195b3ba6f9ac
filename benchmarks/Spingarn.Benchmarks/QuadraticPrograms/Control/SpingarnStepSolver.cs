using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Spingarn, which is given q and both bounds at every step, changed or not. Cold, it starts from zero.</summary>
internal sealed class SpingarnStepSolver : IStepSolver
{
    private readonly QuadraticProgram[] steps;
    private readonly SolveOptions options;
    private readonly Quadratic<double> cost;
    private readonly Box<double> limits;
    private readonly Solver<double> solver;
    private readonly Problem<double> problem;
    private readonly double[] x;

    public SpingarnStepSolver(Controller controller, Formulation formulation, SolveOptions options)
    {
        (steps, this.options, x) = (controller.Steps, options, new double[controller.Dimension]);
        cost = new(controller.P.ToRows().Matrix<double>(), steps[0].Q);
        limits = new(steps[0].Lower, steps[0].Upper);
        double[,] g = controller.G.ToRows().Matrix<double>();
        (Name, (solver, problem)) = formulation switch
        {
            Formulation.GeneratedArray => ("Spingarn, generated, G an array", FixedControllers.Create(cost, limits, g)),
            Formulation.GeneratedMap => ("Spingarn, generated, G a map", FixedControllers.Create(cost, limits, LinearMap.From(g))),
            _ => ("Spingarn, generic", ByHand(LinearMap.From(g))),
        };
    }

    public string Name { get; }

    public string Settings => options.Tolerance is double tolerance ? $"tolerance {tolerance:g}" : "defaults";

    public ReadOnlySpan<double> X => x;

    public SolveResult Result { get; private set; }

    /// <summary>The formulations that exist for a controller of this size.</summary>
    public static Formulation[] Formulations(Controller controller) =>
        FixedControllers.Has(controller.Dimension) ? Enum.GetValues<Formulation>() : [Formulation.Generic];

    public bool Solve(int step)
    {
        QuadraticProgram program = steps[step];
        cost.SetLinear(program.Q);
        limits.SetBounds(program.Lower, program.Upper);
        if (!options.WarmStart)
        {
            x.AsSpan().Clear();
        }

        Result = solver.Solve(x, options);
        return Result.Status == SolveStatus.Converged;
    }

    public CertificateReport CheckCertificate() => CertificateChecker.Check(problem, solver.GetCertificate());

    public void Dispose()
    {
    }

    private (Solver<double>, Problem<double>) ByHand(ILinearMap<double> g)
    {
        Problem<double> byHand = new Problem<double>(x.Length).AddSmooth(cost, "Cost").AddProx(limits, g, "Limits");
        return (byHand.CreateSolver(), byHand);
    }
}
