using Spingarn.CompilerServices;

namespace Spingarn.Benchmarks.Formulas;

/// <summary>The cost of a derived gradient through a simulation of four states, against that of the simulation.</summary>
internal static class Rollouts
{
    private const double MostRatio = 4;

    public static int Run()
    {
        var plant = new Plant();
        (string Name, ValueMethod<double> Value, GradientMethod<double> Gradient)[] forms =
        [
            ("Linear, in four variables", plant.Linear, plant.LinearGradient),
            ("Linear, a matrix on `stackalloc` spans", plant.Matrix, plant.MatrixGradient),
            ("A cart and pendulum, in a struct", plant.Pendulum, plant.PendulumGradient),
        ];

        Console.WriteLine("| Dynamics | Steps | Function (ns) | Gradient (ns) | Ratio | Gradient (ns a step) | Allocated (bytes) |\n|---|---|---|---|---|---|---|");
        bool meetsTarget = true;
        foreach ((string name, ValueMethod<double> value, GradientMethod<double> gradient) in forms)
        {
            foreach (int steps in new[] { 50, 500 })
            {
                meetsTarget &= Row(name, steps, value, gradient);
            }
        }

        return meetsTarget ? 0 : 1;
    }

    private static bool Row(string name, int steps, ValueMethod<double> value, GradientMethod<double> gradient)
    {
        // Reading the clock takes a fair part of a short rollout, so each timed piece of work has this many steps in all.
        const int StepsTimed = 2000;
        int calls = StepsTimed / steps;
        double[] inputs = [.. Enumerable.Range(0, steps).Select(t => Math.Sin(t * t))];
        double[] slopes = new double[steps];
        void Values()
        {
            for (int k = 0; k < calls; k++)
            {
                value(inputs);
            }
        }

        void Gradients()
        {
            for (int k = 0; k < calls; k++)
            {
                gradient(inputs, slopes);
            }
        }

        double[] times = [.. Turns.Take(2001, 0.0001, Values, Gradients).Select(seconds => 1e9 * seconds / calls)];
        long before = GC.GetAllocatedBytesForCurrentThread();
        Gradients();
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        double ratio = times[1] / times[0];
        Console.WriteLine($"| {name} | {steps} | {times[0]:N0} | {times[1]:N0} | {ratio:F2} | {times[1] / steps:F1} | {allocated} |");
        return ratio <= MostRatio && allocated == 0;
    }
}

/// <summary>A cart that carries a pendulum, steered by one force a step, written in three ways.</summary>
[Problem]
internal sealed partial class Plant
{
    private readonly Tape<double> tape = new();

    public double Step { get; set; } = 0.05;

    public double Effort { get; set; } = 0.1;

    public double[,] A { get; } = { { 1, 0.05, 0, 0 }, { 0, 0.99, 0.05, 0 }, { 0, 0, 1, 0.05 }, { 0, 0, -0.5, 0.95 } };

    public double[] B { get; } = [0, 0.05, 0, -0.05];

    public double[] Weights { get; } = [1, 0.1, 1, 0.1];

    [Smooth]
    public double Linear(ReadOnlySpan<double> u)
    {
        double position = 1, speed = 0, angle = 0.1, spin = 0, cost = 0;
        for (int t = 0; t < u.Length; t++)
        {
            position += Step * speed;
            speed += Step * (u[t] + angle - (0.2 * speed));
            angle += Step * spin;
            spin -= Step * (u[t] + (10 * angle) + spin);
            cost += (position * position) + (0.1 * speed * speed) + (angle * angle) + (0.1 * spin * spin) + (Effort * u[t] * u[t]);
        }

        return cost;
    }

    [Smooth]
    public double Matrix(ReadOnlySpan<double> u)
    {
        Span<double> state = [1, 0, 0.1, 0];
        Span<double> next = stackalloc double[4];
        double cost = 0;
        for (int t = 0; t < u.Length; t++)
        {
            for (int i = 0; i < 4; i++)
            {
                double sum = B[i] * u[t];
                for (int j = 0; j < 4; j++)
                {
                    sum += A[i, j] * state[j];
                }

                next[i] = sum;
                cost += Weights[i] * sum * sum;
            }

            next.CopyTo(state);
            cost += Effort * u[t] * u[t];
        }

        return cost;
    }

    [Smooth]
    public double Pendulum(ReadOnlySpan<double> u)
    {
        var state = new State(1, 0, 0.1, 0);
        double cost = 0;
        foreach (double force in u)
        {
            state = Advance(state, force);
            cost += (state.Position * state.Position) + (state.Angle * state.Angle) + (Effort * force * force);
        }

        return cost;
    }

    // The calls that a solver makes.
    public void LinearGradient(ReadOnlySpan<double> u, Span<double> gradient) => DerivedLinearGradient(u, gradient, tape);

    public void MatrixGradient(ReadOnlySpan<double> u, Span<double> gradient) => DerivedMatrixGradient(u, gradient, tape);

    public void PendulumGradient(ReadOnlySpan<double> u, Span<double> gradient) => DerivedPendulumGradient(u, gradient, tape);

    private State Advance(State now, double force) => new(
        now.Position + (Step * now.Speed),
        now.Speed + (Step * (force - (0.2 * now.Speed))),
        now.Angle + (Step * now.Spin),
        now.Spin - (Step * ((force * Math.Cos(now.Angle)) + (10 * Math.Sin(now.Angle)) + now.Spin)));

    private readonly record struct State(double Position, double Speed, double Angle, double Spin);
}
