namespace Spingarn.Benchmarks.Peers;

/// <summary>A solver with one problem's data already in the form that it takes.</summary>
internal interface IContender : IDisposable
{
    /// <summary>Its name and version.</summary>
    string Name { get; }

    /// <summary>Solves from nothing, set-up included, and returns the answer and the seconds that it took.</summary>
    (double[] X, double Seconds) Solve(double tolerance);
}
