namespace Spingarn;

/// <summary>Calls <see cref="SolveOptions.Progress"/>.</summary>
internal static class ProgressCallback
{
    /// <summary>The callback may build or update functions of its own, and that work is not the solve's to interrupt.</summary>
    public static void Report(this Action<SolveProgress> callback, SolveProgress progress)
    {
        using var scope = new InterruptionScope(null);
        callback(progress);
    }
}
