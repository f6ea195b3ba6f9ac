using Spingarn;

// A crane carries its load as fast as the limits on acceleration, speed and swing allow. Plan.cs is the problem that it solves.
const double Slack = 1e-6;

// Code is compiled when a step first needs it, so the whole manoeuvre is rehearsed before it is timed.
var controller = new Controller();
List<Moment> rehearsal = Simulation.Run(controller), run = Simulation.Run(controller);
if (rehearsal.Concat(run).FirstOrDefault(moment => moment.Result.Status != SolveStatus.Converged) is Moment failure)
{
    Console.Error.WriteLine($"The solve at {failure.Time:F1} s failed. {failure.Result}");
    return 1;
}

bool keepsLimits = true;
foreach (Signal signal in Signal.All)
{
    double[] shares = [.. run.Select(moment => Math.Abs(signal.Of(moment)) / signal.Limit)];
    bool isKept = shares.All(share => share <= 1 + Slack);
    keepsLimits &= isKept;
    Console.WriteLine(
        $"{signal.Name}: at most {shares.Max() * signal.Limit:F6} {signal.Unit}, {(isKept ? "within" : "BEYOND")} its limit of {signal.Limit:G6}, "
        + $"and at it for {shares.Count(share => share >= 1 - Slack)} of {run.Count} steps");
}

double[] times = [.. run.Select(moment => moment.Microseconds).Order()];
int[] iterations = [.. run.Select(moment => moment.Result.Iterations).Order()];
Console.WriteLine($"The trolley ends {Math.Abs(run[^1].State[Crane.Position] - run[^1].Target) * 1000:F1} mm from its target");
Console.WriteLine($"Iterations: median {iterations[run.Count / 2]}, most {iterations[^1]}");
Console.WriteLine($"Update and solve: median {times[run.Count / 2]:F1} µs, worst {times[^1]:F1} µs");
Console.WriteLine($"Not counted: a rehearsal, whose first solve compiles and factors in {rehearsal[0].Microseconds / 1000:F0} ms");

string path = Path.GetFullPath(args is [string given] ? given : Path.Combine("artifacts", "control.svg"));
Chart.Save(run, path);
Console.WriteLine(path);
return keepsLimits ? 0 : 1;
