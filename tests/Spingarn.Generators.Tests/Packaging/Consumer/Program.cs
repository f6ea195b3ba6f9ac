using Spingarn;

var problem = new Shrink { Fit = new([4, -0.5, -2]) };
Solver<double> solver = problem.CreateSolver();
var x = new double[3];
SolveResult result = solver.Solve(x);
bool isValid = CertificateChecker.Check(problem.Describe(), solver.GetCertificate()).IsValid;
Console.WriteLine($"{result.Status} at {x[0]:F4} {Math.Abs(x[1]):F4} {x[2]:F4}, objective {result.Objective:F4}, valid {isValid}");

[Problem(Dimension = 3)]
internal sealed partial class Shrink
{
    [Smooth] public required SquaredDistance<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(1.0);
    [Prox] public Box<double> Limits { get; set; } = new(-2, 2);
}
