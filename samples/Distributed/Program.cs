// Sparse logistic regression on shards: each rank keeps only its own rows of the data.
//
//   dotnet build -c Release samples/Distributed
//   mpiexec -n 4 dotnet samples/Distributed/bin/Release/net10.0/Distributed.dll [state.json]
//
// With a path, the state is saved after every round, and the same command resumes a job that lost a rank.
using Spingarn;
using Spingarn.Mpi;

using Cluster cluster = Cluster.Join();
(double[,] a, double[] labels, int totalRows) = Shard.Load(cluster.Rank, cluster.Size);

// The problem is the sum over the ranks, so each takes its share of the penalty.
var problem = new SparseLogistic { Fit = new(a, labels, weight: 1.0 / totalRows), Sparsity = new(0.01 / cluster.Size) };
ClusterSolver<double> solver = cluster.CreateSolver(problem.Describe());

var x = new double[solver.Dimension];
string? state = args.FirstOrDefault();
if (state is not null && solver.TryLoad(state, x))
{
    Report($"Resumed from {state}");
}

SolveResult result;
do
{
    result = solver.Solve(x, new() { MaxIterations = 500, WarmStart = true });
    Report(result.ToString());
    if (state is not null)
    {
        solver.Save(state);
    }
}
while (result.Status == SolveStatus.IterationLimit);

CertificateReport report = cluster.Check(problem.Describe(), solver.GetCertificate());
Report($"Objective {result.Objective:F7} with {x.Count(weight => weight != 0)} of {x.Length} features, from {totalRows} rows on {cluster.Size} ranks");
Report($"Certificate: {report}");
return result.Status == SolveStatus.Converged && report.IsValid ? 0 : 1;

void Report(string line)
{
    if (cluster.Rank == 0)
    {
        Console.WriteLine(line);
    }
}

// minimize the mean of log(1 + exp(-label·a′x)) over all rows, plus 0.01·|x|₁
[Problem(Dimension = 30)]
internal sealed partial class SparseLogistic
{
    [Smooth] public required Logistic<double> Fit { get; set; }
    [Prox] public required L1Norm<double> Sparsity { get; set; }
}
