using Spingarn;

double[,] a = { { 1, 1, 1 }, { 1, -1, 1 }, { 1, 1, -1 }, { 1, -1, -1 } };
double[] b = [2, 2, 4.5, 4];

var problem = new BoundedLasso { Fit = new(a, b) };
Solver<double> solver = problem.CreateSolver();   // keep it: later solves allocate nothing
var x = new double[3];                            // the start going in, the solution coming out
SolveResult result = solver.Solve(x);
CertificateReport report = CertificateChecker.Check(problem.Describe(), solver.GetCertificate());

Console.WriteLine($"{result.Status} at x = [{string.Join(", ", x.Select(value => $"{value:0.0000}"))}]");
Console.WriteLine($"Objective {result.Objective:F5}");
Console.WriteLine($"Certificate: {report}");
return result.Status == SolveStatus.Converged && report.IsValid ? 0 : 1;
