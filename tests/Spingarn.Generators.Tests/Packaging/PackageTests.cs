using System.IO.Compression;
using System.Xml.Linq;

namespace Spingarn.Generators.Tests.Packaging;

/// <summary>The package, as a user gets it.</summary>
public sealed class PackageTests(LocalFeed feed) : IClassFixture<LocalFeed>
{
    private string Package => Path.Combine(feed.Folder, $"Spingarn.{feed.Version}.nupkg");

    [Fact]
    public void MpiHasAPackageOfItsOwn() =>
        Assert.Equal([Package, Path.Combine(feed.Folder, $"Spingarn.Mpi.{feed.Version}.nupkg")], Directory.GetFiles(feed.Folder).Order(StringComparer.Ordinal));

    [Fact]
    public void ItHoldsAllFourAssemblies()
    {
        using ZipArchive package = ZipFile.OpenRead(Package);

        Assert.Equal(
            [
                "analyzers/dotnet/cs/Spingarn.CodeFixes.dll",
                "analyzers/dotnet/cs/Spingarn.Generators.dll",
                "lib/net10.0/Spingarn.Attributes.dll",
                "lib/net10.0/Spingarn.Runtime.dll",
                "lib/net8.0/Spingarn.Attributes.dll",
                "lib/net8.0/Spingarn.Runtime.dll",
            ],
            package.Entries.Select(entry => entry.FullName).Where(name => name.EndsWith(".dll", StringComparison.Ordinal)).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void ItDependsOnlyOnPublishedPackages()
    {
        using ZipArchive package = ZipFile.OpenRead(Package);
        using Stream manifest = package.GetEntry("Spingarn.nuspec")!.Open();

        Assert.Equal(
            ["MathNet.Numerics", "System.Numerics.Tensors"],
            XDocument.Load(manifest).Descendants().Where(element => element.Name.LocalName == "dependency").Select(element => element.Attribute("id")!.Value).Distinct().Order());
    }

    [Fact]
    public async Task AProjectOutsideTheCheckoutSolvesAProblemWithIt()
    {
        string folder = Directory.CreateDirectory(Path.Combine(feed.Scratch, "consumer")).FullName;
        await File.WriteAllTextAsync(Path.Combine(folder, "Program.cs"), Checkout.ReadInput("Packaging/Consumer/Program.cs"));

        // Dependencies are read from the usual cache, and the package under test never gets into it.
        await File.WriteAllTextAsync(Path.Combine(folder, "Consumer.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <InvariantGlobalization>true</InvariantGlobalization>
                <NuGetAudit>false</NuGetAudit>
                <RestoreAdditionalProjectSources>{new XText(feed.Folder)}</RestoreAdditionalProjectSources>
                <RestorePackagesPath>../packages</RestorePackagesPath>
                <RestoreAdditionalProjectFallbackFolders>{new XText(Checkout.PackageCache)}</RestoreAdditionalProjectFallbackFolders>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Spingarn" Version="{feed.Version}" />
              </ItemGroup>
            </Project>
            """);

        // The center, soft-thresholded and clipped: (4 + 0.25 + 1)/2 + 3.
        Assert.Equal("Converged at 2.0000 0.0000 -1.0000, objective 5.6250, valid True", (await Dotnet.Run(folder, "run")).Trim());
    }
}
