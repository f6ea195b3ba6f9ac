namespace Spingarn.Generators.Tests.Packaging;

/// <summary>The solution, packed into a temporary folder without touching the checkout's bin and obj.</summary>
public sealed class LocalFeed : IAsyncLifetime
{
    public string Scratch { get; } = Directory.CreateTempSubdirectory("spingarn-").FullName;

    public string Folder => Path.Combine(Scratch, "feed");

    /// <summary>A version that no cache can hold already.</summary>
    public string Version { get; } = $"0.0.0-test{Guid.NewGuid():N}";

    // The ordinary build runs the analyzers.
    public Task InitializeAsync() => Dotnet.Run(
        Checkout.Root, "pack", "--artifacts-path", Path.Combine(Scratch, "artifacts"), $"-p:PackageOutputPath={Folder}", $"-p:Version={Version}", "-p:RunAnalyzers=false");

    public Task DisposeAsync()
    {
        Directory.Delete(Scratch, recursive: true);
        return Task.CompletedTask;
    }
}
