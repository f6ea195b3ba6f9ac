using System.Diagnostics;
using Spingarn;

(string[] names, double[,] a, double[] b) = Diabetes.Load();

var problem = new BoundedLasso { Fit = new(a, b, weight: 1.0 / b.Length) };
Solver<double> solver = problem.CreateSolver();
solver.Solve(new double[10]);   // the first solve compiles the code

var x = new double[10];         // the start going in, the solution coming out
long start = Stopwatch.GetTimestamp();
SolveResult result = solver.Solve(x);
TimeSpan time = Stopwatch.GetElapsedTime(start);

foreach ((string name, double coefficient) in names.Zip(x))
{
    Console.WriteLine($"{name,-4}{coefficient,10:F4}");
}

Console.WriteLine($"Objective {result.Objective:F4}");
Console.WriteLine($"{result.Status} in {result.Iterations} iterations and {time.TotalMicroseconds:F0} microseconds");
Console.WriteLine($"Certificate: {CertificateChecker.Check(problem.Describe(), solver.GetCertificate())}");

// minimize |Ax - b|²/(2N) + |x|₁ over -20 ≤ x ≤ 20
[Problem(Dimension = 10)]
internal sealed partial class BoundedLasso
{
    [Smooth] public required LeastSquares<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(1.0);
    [Prox] public Box<double> Limits { get; set; } = new(-20, 20);
}
