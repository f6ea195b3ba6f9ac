using System.IO.Compression;
using System.Xml.Linq;

namespace Spingarn.Package.Tests.Harness;

/// <summary>The solution, packed once into a temporary folder, and a place outside the checkout for projects that use it.</summary>
public sealed class LocalFeed : IAsyncLifetime
{
    private readonly string scratch = Directory.CreateTempSubdirectory("spingarn-").FullName;

    public string Folder => Path.Combine(scratch, "feed");

    /// <summary>A version that no cache can hold already.</summary>
    public string Version { get; } = $"0.0.0-test{Guid.NewGuid():N}";

    public string PathOf(string package) => Path.Combine(Folder, $"{package}.{Version}.nupkg");

    public ZipArchive Open(string package) => ZipFile.OpenRead(PathOf(package));

    /// <summary>Makes an empty folder in which a project restores from this feed.</summary>
    public string NewFolder() => Directory.CreateDirectory(Path.Combine(scratch, Guid.NewGuid().ToString("N"))).FullName;

    public async Task InitializeAsync()
    {
        // Dependencies are read from the usual cache, and the packages under test never get into it.
        await File.WriteAllTextAsync(Path.Combine(scratch, "Directory.Build.props"), $"""
            <Project>
              <PropertyGroup>
                <NuGetAudit>false</NuGetAudit>
                <RestoreAdditionalProjectSources>{new XText(Folder)}</RestoreAdditionalProjectSources>
                <RestorePackagesPath>$(MSBuildThisFileDirectory)packages</RestorePackagesPath>
                <RestoreAdditionalProjectFallbackFolders>{new XText(Checkout.Metadata("NuGetPackageRoot"))}</RestoreAdditionalProjectFallbackFolders>
              </PropertyGroup>
            </Project>
            """);

        // Unlike Version, PackageVersion reaches no assembly, so this shares the checkout's release build. The ordinary build runs the analyzers.
        await Command.Dotnet(Checkout.Root, "pack", "-o", Folder, $"-p:PackageVersion={Version}", "-p:RunAnalyzers=false");
    }

    public Task DisposeAsync()
    {
        Directory.Delete(scratch, recursive: true);
        return Task.CompletedTask;
    }
}
