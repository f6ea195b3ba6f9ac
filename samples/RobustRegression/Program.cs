using Spingarn;

// Fits the diabetes data, then spoils one target in twenty and fits again, with a robust loss and with least squares.
(string[] names, double[,] a, double[] clean) = Diabetes.Load();
double[] spoiled = [.. clean.Select((value, i) => i % 20 == 0 ? value + 2000 : value)];

var problem = new RobustFit { A = a, B = clean };
Solver<double> solver = problem.CreateSolver();
double[] before = new double[10], after = new double[10], squares = new double[10];
solver.Solve(before);
problem.B = spoiled;
SolveResult result = solver.Solve(after);
CertificateReport report = CertificateChecker.Check(problem.Describe(), solver.GetCertificate());
new Problem<double>(10).AddSmooth(new LeastSquares<double>(a, spoiled)).CreateSolver().Solve(squares);

Console.WriteLine($"{"",-4}{"clean",10}{"spoiled",10}{"spoiled, least squares",24}");
for (int j = 0; j < names.Length; j++)
{
    Console.WriteLine($"{names[j],-4}{before[j],10:F2}{after[j],10:F2}{squares[j],24:F2}");
}

Console.WriteLine(result);
Console.WriteLine($"Certificate: {report}");
return result.Status == SolveStatus.Converged && report.IsValid ? 0 : 1;

[Problem(Dimension = 10)]
internal sealed partial class RobustFit
{
    public required double[,] A { get; set; }
    public required double[] B { get; set; }

    // The pseudo-Huber loss of each row's prediction z: quadratic within about 20 of the target, and linear beyond.
    [Smooth(Of = nameof(A))]
    private double Loss(double z, int i) => Math.Sqrt(400 + ((z - B[i]) * (z - B[i])));
}
