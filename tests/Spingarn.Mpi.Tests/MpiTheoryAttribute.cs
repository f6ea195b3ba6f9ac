namespace Spingarn.Mpi.Tests;

/// <summary>A theory that is skipped, with the reason, where its MPI is not installed.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute(string launcher) => (Launcher, Skip) = (launcher, MpiFactAttribute.Missing(launcher));

    public string Launcher { get; }
}
