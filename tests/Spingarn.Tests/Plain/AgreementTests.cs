using System.Numerics;

namespace Spingarn.Tests.Plain;

/// <summary>Generated and generic solvers against each other. CI runs this on each vector width.</summary>
public class AgreementTests
{
    public static TheoryData<int> Dimensions => [.. Enumerable.Range(1, 70)];

    [Theory]
    [MemberData(nameof(Dimensions))]
    public void InDouble(int n)
    {
        dynamic problem = Activator.CreateInstance(Type.GetType($"Spingarn.Tests.Plain.FixedDouble{n}", throwOnError: true)!)!;
        Agree<double>((Solver<double>)problem.CreateSolver(), (Problem<double>)problem.Describe(), 1e-12, 1e-6);
        Agree(new InlinedDouble(n).CreateSolver(n), new InlinedDouble(n).Describe(n), 1e-12, 1e-6);
        Agree(new MixedDouble(n).CreateSolver(n), new MixedDouble(n).Describe(n), 1e-12, 1e-6);
        Agree(new ManyDouble(n).CreateSolver(n), new ManyDouble(n).Describe(n), 1e-12, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Dimensions))]
    public void InFloat(int n)
    {
        dynamic problem = Activator.CreateInstance(Type.GetType($"Spingarn.Tests.Plain.FixedFloat{n}", throwOnError: true)!)!;
        Agree<float>((Solver<float>)problem.CreateSolver(), (Problem<float>)problem.Describe(), 2e-5, 5e-3);
        Agree(new InlinedFloat(n).CreateSolver(n), new InlinedFloat(n).Describe(n), 2e-5, 5e-3);
        Agree(new MixedFloat(n).CreateSolver(n), new MixedFloat(n).Describe(n), 2e-5, 5e-3);
        Agree(new ManyFloat(n).CreateSolver(n), new ManyFloat(n).Describe(n), 2e-5, 5e-3);
    }

    private static void Agree<T>(Solver<T> generated, Problem<T> problem, double iterateTolerance, double solutionTolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> generic = problem.CreateSolver();
        (T[] X, SolveResult Result) Run(Solver<T> solver, SolveOptions? options)
        {
            T[] x = new Random(9).Vector(problem.Dimension).As<T>();
            SolveResult result = solver.Solve(x, options);
            Expect.Valid(problem, solver);
            return (x, result);
        }

        SolveOptions plain = Expect.Plain with { Tolerance = 0, MaxIterations = 25 };
        Expect.Close(Run(generic, plain).X.Doubles(), Run(generated, plain).X.Doubles(), iterateTolerance, "plain");
        Expect.Close(generic.GetCertificate().Terms.SelectMany(term => term.Point), generated.GetCertificate().Terms.SelectMany(term => term.Point), iterateTolerance, "points");

        ((T[] expected, SolveResult first), (T[] actual, SolveResult second)) = (Run(generic, null), Run(generated, null));
        Assert.True(first.Status == SolveStatus.Converged && second.Status == SolveStatus.Converged, $"{first}; {second}");
        Expect.Close(expected.Doubles(), actual.Doubles(), solutionTolerance, "accelerated");
    }
}
