namespace Spingarn.Mpi.Tests;

/// <summary>A test that is skipped, with the reason, where its MPI is not installed.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute(string launcher) => (Launcher, Skip) = (launcher, Missing(launcher));

    public string Launcher { get; }

    internal static string? Missing(string launcher) =>
        Job.IsInstalled(launcher) ? null : $"{launcher} is not on the PATH. Install it with `apt install {(launcher == Job.Mpich ? "mpich" : "openmpi-bin")}`.";
}
