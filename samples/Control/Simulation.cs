using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using Spingarn;

/// <summary>The closed loop: from rest, the crane is sent 6 m out and then 4 m back.</summary>
internal static class Simulation
{
    private const int Steps = 220;

    /// <summary>Ends early, at the first solve that fails.</summary>
    public static List<Moment> Run(Controller controller)
    {
        Vector<double> state = CreateVector.Dense<double>(Crane.States);
        List<Moment> run = [];
        for (int step = 0; step < Steps; step++)
        {
            double time = step * Crane.Period, target = time < 1 ? 0 : time < 12 ? 6 : 2;
            double[] measured = state.ToArray();

            long start = Stopwatch.GetTimestamp();
            (double input, SolveResult result) = controller.Steer(measured, target);
            double microseconds = 1e6 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;

            run.Add(new(time, target, measured, input, result, microseconds));
            if (result.Status != SolveStatus.Converged)
            {
                break;
            }

            state = (Crane.A * state) + (Crane.B * input);
        }

        return run;
    }
}
