using System.Diagnostics;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Times one solver on a controller, and keeps its worst answer.</summary>
/// <param name="solver">The solver, which this then owns.</param>
/// <param name="controller">The steps as they were recorded, whatever form the solver was given them in.</param>
/// <param name="note">What sets it apart from the solver's other lines.</param>
internal sealed class Entrant(IStepSolver solver, Controller controller, string note = "") : IDisposable
{
    // Far above the clock's resolution, and short enough that few samples are interrupted.
    private const double SampleSeconds = 3e-4;

    private readonly List<double> samples = [];

    public string Name => note == "" ? solver.Name : $"{solver.Name}, {note}";

    public string Settings => solver.Settings;

    public Accuracy Worst { get; private set; }

    public bool HasFailed { get; private set; }

    public bool IsAccurate => !HasFailed && Worst.IsWithin(Controller.Tolerance);

    /// <summary>Seconds a solve: the mean over the steps, and the median over the rounds.</summary>
    public double Median => samples.Order().ElementAt(samples.Count / 2);

    public double Best => samples.Min();

    /// <summary>Goes through the steps once to judge the answers, which also fills the caches, and then again under the clock.</summary>
    public void RunRound()
    {
        for (int step = 0; step < controller.Steps.Length; step++)
        {
            HasFailed |= !solver.Solve(step);
            Worst = Worst.Worst(controller.Steps[step].Judge(solver.X));
        }

        samples.Add(Time());
    }

    public void ForgetTimes() => samples.Clear();

    public void Dispose() => solver.Dispose();

    private double Time()
    {
        int steps = controller.Steps.Length, solves = 0;
        bool isSolved = true;
        long start = Stopwatch.GetTimestamp(), ticks;
        do
        {
            for (int step = 0; step < steps; step++)
            {
                isSolved &= solver.Solve(step);
            }

            solves += steps;
            ticks = Stopwatch.GetTimestamp() - start;
        }
        while (ticks < SampleSeconds * Stopwatch.Frequency);

        HasFailed |= !isSolved;
        return (double)ticks / Stopwatch.Frequency / solves;
    }
}
