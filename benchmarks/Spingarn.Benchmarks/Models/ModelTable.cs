using System.Diagnostics;
using System.Text.Json;
using Spingarn.Benchmarks.QuadraticPrograms;

namespace Spingarn.Benchmarks.Models;

/// <summary>Solves every tick of some models that users bring, and compares each status and each proved bound with the known optimum.</summary>
internal static class ModelTable
{
    // The files' optima are good to about this, relatively.
    private const double ReferenceAccuracy = 1e-7;

    // A bound this near the optimum, relatively, is counted as close.
    private const double Close = 1e-4;

    private static readonly SolveOptions Options = new() { TimeLimit = TimeSpan.FromSeconds(5) };

    // A file's name, up to any hyphen, says which model it holds the data of.
    private static readonly Dictionary<string, Func<ModelData, int, Problem<double>>> Models = new()
    {
        ["barrier"] = ControlModels.Barrier,
        ["bicycle"] = ControlModels.Bicycle,
        ["contact"] = ControlModels.Contact,
        ["landing"] = ControlModels.Landing,
        ["quadcopter"] = ControlModels.Quadcopter,
        ["cvar"] = AllocationModels.ValueAtRisk,
        ["factor"] = AllocationModels.Factor,
        ["risk"] = AllocationModels.Risk,
        ["transport"] = AllocationModels.Transport,
        ["delay"] = FittingModels.Delay,
        ["inpaint"] = FittingModels.Inpaint,
        ["kalman"] = FittingModels.Kalman,
        ["lowpass"] = FittingModels.LowPass,
        ["quantile"] = FittingModels.Quantile,
        ["svm"] = FittingModels.SupportVectors,
        ["trend"] = FittingModels.Trend,
    };

    public static int Run(string[] args)
    {
        if (Arguments.Parse(args, "models <folder> [--only <name,name>]", "--only") is not Arguments arguments)
        {
            return 2;
        }

        string[]? only = arguments["--only"]?.Split(',');
        (string Name, JsonElement Content)[] files = [.. arguments.Read<JsonElement>().Where(file => only?.Contains(file.Name) != false)];
        string[] unknown = [.. files.Select(file => file.Name).Where(name => !Models.ContainsKey(KindOf(name)))];
        string[] missing = [.. (only ?? []).Except(files.Select(file => file.Name))];
        if (unknown.Length + missing.Length > 0)
        {
            Console.Error.WriteLine(missing.Length > 0 ? $"The folder has no {missing[0]}.json."
                : $"{unknown[0]}.json is of no known model. The models are {string.Join(", ", Models.Keys)}.");
            return 2;
        }

        Console.WriteLine("| Model | Status of the ticks | Optimum | Objective | Proved bound | Largest gap | Check (ms) |\n|---|---|---|---|---|---|---|");
        List<Tick[]> all = [];
        foreach ((string name, JsonElement content) in files)
        {
            var data = new ModelData(content);
            Tick[] ticks = [.. data.Optima.Select((optimum, tick) => Solve(Models[KindOf(name)](data, tick), optimum))];
            Console.WriteLine(Row(name, ticks));
            all.Add(ticks);
        }

        Tick[][] feasible = [.. all.Where(ticks => ticks.All(tick => tick.Optimum is not null))];
        int falseClaims = all.Sum(ticks => ticks.Count(tick => tick.IsFalse));
        Console.WriteLine(
            $"\n- {feasible.Count(ticks => ticks.All(tick => tick.Report.LowerBound is not null))} of {feasible.Length} feasible models have a proved bound at every tick, "
            + $"and {feasible.Count(ticks => ticks.All(tick => tick.Gap <= Close))} within {Close:0e0} of the optimum. False claims: {falseClaims}.");
        return falseClaims > 0 ? 1 : 0;
    }

    private static string KindOf(string name) => name.Split('-')[0];

    private static Tick Solve(Problem<double> problem, double? optimum)
    {
        Solver<double> solver = problem.CreateSolver();
        SolveResult result = solver.Solve(new double[problem.Dimension], Options);
        Certificate certificate = solver.GetCertificate();
        long start = Stopwatch.GetTimestamp();
        CertificateReport report = CertificateChecker.Check(problem, certificate);
        return new(optimum, result, report, Stopwatch.GetElapsedTime(start));
    }

    // The three figures are those of the first tick.
    private static string Row(string name, Tick[] ticks)
    {
        Tick first = ticks[0];
        IEnumerable<string> statuses = ticks.CountBy(tick => tick.Result.Status).Select(pair => ticks.Length > 1 ? $"{pair.Value} {pair.Key}" : $"{pair.Key}");
        string status = string.Join(", ", statuses) + (ticks.Any(tick => tick.IsFalse) ? " (false claim)" : "");
        string optimum = first.Optimum is double known ? $"{known:G9}" : "none";
        string bound = first.Report.LowerBound is double proved ? $"{proved:G9}" : "none";
        string gap = ticks.All(tick => tick.Gap is not null) ? $"{ticks.Max(tick => tick.Gap):0e0}" : "";
        return $"| {name} | {status} | {optimum} | {first.Result.Objective:G9} | {bound} | {gap} | {ticks.Min(tick => tick.CheckTime).TotalMilliseconds:N2} |";
    }

    private sealed record Tick(double? Optimum, SolveResult Result, CertificateReport Report, TimeSpan CheckTime)
    {
        /// <summary>How far the bound is below the optimum, relatively.</summary>
        public double? Gap => (Optimum - Report.LowerBound) / Math.Max(Math.Abs(Optimum ?? 0), Floor);

        public bool IsFalse => !Report.IsValid || Gap < -ReferenceAccuracy || Result.Status switch
        {
            SolveStatus.Converged => !(Math.Abs(Result.Objective - Optimum ?? double.NaN) <= Close * Math.Max(Math.Abs(Result.Objective), Floor)),
            SolveStatus.Infeasible => Optimum is not null,
            SolveStatus.Unbounded => true,
            _ => false,
        };

        // An optimum of zero is known only absolutely.
        private static double Floor => 1e-6;
    }
}
