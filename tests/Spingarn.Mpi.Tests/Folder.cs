namespace Spingarn.Mpi.Tests;

internal sealed class Folder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("spingarn-mpi-").FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
