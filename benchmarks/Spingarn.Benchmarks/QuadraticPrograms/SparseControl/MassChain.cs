namespace Spingarn.Benchmarks.QuadraticPrograms.SparseControl;

/// <summary>
/// Four masses on springs between two walls, pushed at the outer two, follow a wave that their limits do not allow. The wave
/// goes on to the end of the horizon, so the share of active bounds does not depend on its length.
/// </summary>
internal static class MassChain
{
    /// <summary>The variables of a stage: the forces during it, then the velocities and the positions at its end.</summary>
    public const int StageSize = Forces + States;

    private const int Masses = 4;
    private const int Forces = 2;
    private const int States = 2 * Masses;
    private const double Period = 0.2;
    private const double Damping = 0.1;

    /// <summary>The rows are the dynamics, as equalities, and then a bound on each variable. At rest throughout is feasible.</summary>
    public static QuadraticProgram Create(int stages)
    {
        int n = stages * StageSize, equalities = stages * States;
        IEnumerable<int> variables = Enumerable.Range(0, n);
        double[] upper = [.. new double[equalities], .. variables.Select(j => Kind(j).Limit)];
        return new(
            new(n, n, [.. variables.Select(j => (j, j, Kind(j).Weight))]),
            [.. variables.Select(j => -Kind(j).Weight * Target(j))],
            new(equalities + n, n, [.. Enumerable.Range(0, stages).SelectMany(Dynamics), .. variables.Select(j => (equalities + j, j, 1.0))]),
            [.. upper.Select(limit => -limit)],
            upper);
    }

    /// <summary>The shares of the forces and of the states that are at a limit.</summary>
    public static (double Forces, double States) ActiveShares(double[] x)
    {
        return (Share(isForce: true), Share(isForce: false));

        double Share(bool isForce) =>
            Enumerable.Range(0, x.Length).Where(j => (j % StageSize < Forces) == isForce).Average(j => Math.Abs(x[j]) >= Kind(j).Limit - 1e-6 ? 1.0 : 0);
    }

    private static bool IsPosition(int variable) => variable % StageSize >= Forces + Masses;

    private static (double Weight, double Limit) Kind(int variable) => IsPosition(variable) ? (1, 1) : (0.3, 0.3);

    private static double Target(int variable) => IsPosition(variable) ? Math.Sin(0.5 * Period * (variable / StageSize)) : 0;

    // The semi-implicit Euler rule, which keeps an oscillator stable. The first stage starts from rest.
    private static IEnumerable<(int, int, double)> Dynamics(int stage)
    {
        for (int mass = 0; mass < Masses; mass++)
        {
            int velocity = (stage * StageSize) + Forces + mass, position = velocity + Masses;
            int velocityRow = (stage * States) + mass, positionRow = velocityRow + Masses;
            (bool Exists, int Row, int Column, double Value)[] entries =
            [
                (true, velocityRow, velocity, 1),
                (mass == 0, velocityRow, stage * StageSize, -Period),
                (mass == Masses - 1, velocityRow, (stage * StageSize) + 1, -Period),
                (stage > 0, velocityRow, velocity - StageSize, (Period * Damping) - 1),
                (stage > 0, velocityRow, position - StageSize, 2 * Period),
                (stage > 0 && mass > 0, velocityRow, position - StageSize - 1, -Period),
                (stage > 0 && mass < Masses - 1, velocityRow, position - StageSize + 1, -Period),
                (true, positionRow, position, 1),
                (true, positionRow, velocity, -Period),
                (stage > 0, positionRow, position - StageSize, -1),
            ];
            foreach ((_, int row, int column, double value) in entries.Where(entry => entry.Exists))
            {
                yield return (row, column, value);
            }
        }
    }
}
