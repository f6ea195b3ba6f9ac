namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Looks for a peer's fastest accurate settings on the very steps that it is then timed on.</summary>
internal static class Tuner
{
    private const int Rounds = 3;
    private const int Sweeps = 2;

    /// <summary>Turns one knob at a time, and keeps each change that helps. A knob lists the alternatives to some settings.</summary>
    public static T Tune<T>(Controller controller, Func<T, IStepSolver> create, T start, params Func<T, IEnumerable<T>>[] knobs)
        where T : notnull
    {
        Dictionary<T, (bool IsWrong, double Cost)> scores = [];
        T best = start;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (Func<T, IEnumerable<T>> knob in knobs)
            {
                best = knob(best).Prepend(best).MinBy(settings => scores.TryGetValue(settings, out var known) ? known : scores[settings] = Score(settings))!;
            }
        }

        return best;

        // Among settings that are not accurate, the least wrong wins.
        (bool, double) Score(T settings)
        {
            using var entrant = new Entrant(create(settings), controller);
            for (int round = 0; round < Rounds && entrant.IsAccurate; round++)
            {
                entrant.RunRound();
            }

            double error = Math.Max(entrant.Worst.Objective, entrant.Worst.Violation);
            return entrant.IsAccurate ? (false, entrant.Best) : (true, entrant.HasFailed || double.IsNaN(error) ? double.PositiveInfinity : error);
        }
    }
}
