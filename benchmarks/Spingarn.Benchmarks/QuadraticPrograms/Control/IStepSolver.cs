namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>A solver that is set up for one controller, with every step's vectors already in the form that it takes.</summary>
internal interface IStepSolver : IDisposable
{
    /// <summary>Its name and version.</summary>
    string Name { get; }

    string Settings { get; }

    /// <summary>The last answer.</summary>
    ReadOnlySpan<double> X { get; }

    /// <summary>Takes in the step's q and bounds, solves, and returns whether it claims success. Steps come in order, over and over.</summary>
    bool Solve(int step);
}
