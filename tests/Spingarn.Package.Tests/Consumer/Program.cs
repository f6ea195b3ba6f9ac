using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Versioning;
using MathNet.Numerics.LinearAlgebra;
using Spingarn;

// Each line is a name, a colon and what the tests compare.
Console.WriteLine($"runtime: {Environment.Version.Major}");
Console.WriteLine($"library: {typeof(SolveOptions).Assembly.GetCustomAttribute<TargetFrameworkAttribute>()!.FrameworkName}");
Console.WriteLine($"jit: {RuntimeFeature.IsDynamicCodeCompiled}");
var twoThreads = new SolveOptions { Threads = 2 };

var shrink = new Shrink { Fit = new([4, -0.5, -2]) };
Solve("fixed", shrink.CreateSolver(), shrink.Describe());
Solve("plain", shrink.CreateSolver(), shrink.Describe(), new() { Method = Method.Plain });

var rates = new Rates { Counts = Count(19) };
Solve("formula", rates.CreateSolver(19), rates.Describe(19));

var budget = new Budget { Cost = new(Matrix<double>.Build.DenseIdentity(3), [-1, -2, -3]) };
Solve("mapped", budget.CreateSolver(), budget.Describe());

var pairs = new Pairs { G = Matrix<double>.Build.Sparse(200, 400, (i, j) => j / 2 == i ? 1 : 0), Fit = new(Count(400)) };
Solve("sparse", pairs.CreateSolver(400), pairs.Describe(400));

var lowRank = new LowRank { Fit = new([2, 1, 1, 2]) };
Solve("singular values", lowRank.CreateSolver(), lowRank.Describe());

var semidefinite = new Problem<double>(4);
semidefinite.AddSmooth(new SquaredDistance<double>([1, 2, 2, 1]));
semidefinite.AddProx(new PositiveSemidefiniteCone<double>(2));
Solve("eigenvalues", semidefinite.CreateSolver(), semidefinite);

// Large enough for its rows to be shared. Row i reads the coordinate i mod 16, whose targets lie 0.5 above and below that number in turn.
double[] targets = [.. Enumerable.Range(0, 8192).Select(i => (i % 16) + (i / 16 % 2) - 0.5)];
var regression = new Regression { Fit = new(Matrix<double>.Build.Dense(targets.Length, 16, (i, j) => i % 16 == j ? 1 : 0), targets, threshold: 1) };
Solve("threads", regression.CreateSolver(), regression.Describe(), twoThreads);

BatchSolver<double> batch = Shrink.CreateBatchSolver(
    create: () => new Shrink { Fit = new(new double[3]) },
    load: (problem, i) => problem.Fit.SetCenter([i / 100.0, 0.5, -i / 300.0]));
var results = new SolveResult[600];
var solutions = new double[3 * results.Length];
batch.Solve(solutions, results, twoThreads);
Report("batch", results, solutions, batch.Describe(257), batch.GetCertificate(257));

static double[] Count(int last) => [.. Enumerable.Range(1, last).Select(i => (double)i)];

static void Solve(string name, Solver<double> solver, Problem<double> problem, SolveOptions? options = null)
{
    var x = new double[solver.Dimension];
    Report(name, [solver.Solve(x, options)], x, problem, solver.GetCertificate());
}

static void Report(string name, SolveResult[] results, double[] x, Problem<double> problem, Certificate certificate)
{
    certificate.Save("certificate.json");
    Console.WriteLine($"{name} status: {string.Join(' ', results.Select(result => result.Status).Distinct())}");
    Console.WriteLine($"{name} certificate: {CertificateChecker.Check(problem, Certificate.Load("certificate.json"))}");
    Console.WriteLine($"{name} objective: {results.Sum(result => result.Objective)}");
    Console.WriteLine($"{name} x: {string.Join(' ', x)}");
}
