using System.IO.Compression;
using System.Text;
using System.Xml.Linq;

namespace Spingarn.Package.Tests;

/// <summary>What the packages hold.</summary>
[Collection(nameof(SharedFeed))]
public sealed class ContentTests(LocalFeed feed)
{
    [Fact]
    public void MpiAndTheTemplateHavePackagesOfTheirOwn() =>
        Assert.Equal([feed.PathOf("Spingarn"), feed.PathOf("Spingarn.Mpi"), feed.PathOf("Spingarn.Templates")], Directory.GetFiles(feed.Folder).Order(StringComparer.Ordinal));

    [Fact]
    public void TheMainPackageHoldsAllFourAssemblies() => Assert.Equal(
        [
            "analyzers/dotnet/cs/Spingarn.CodeFixes.dll",
            "analyzers/dotnet/cs/Spingarn.Generators.dll",
            "lib/net10.0/Spingarn.Attributes.dll",
            "lib/net10.0/Spingarn.Runtime.dll",
            "lib/net8.0/Spingarn.Attributes.dll",
            "lib/net8.0/Spingarn.Runtime.dll",
        ],
        Assemblies("Spingarn"));

    [Fact]
    public void TheMpiPackageHoldsOnlyItsOwnAssembly() => Assert.Equal(["lib/net10.0/Spingarn.Mpi.dll", "lib/net8.0/Spingarn.Mpi.dll"], Assemblies("Spingarn.Mpi"));

    [Fact]
    public void TheMainPackageDependsOnlyOnPublishedPackages() =>
        Assert.Equal(["MathNet.Numerics", "System.Numerics.Tensors"], Manifest("Spingarn", "dependency").Select(element => element.Attribute("id")!.Value).Distinct().Order());

    [Fact]
    public void MpiDependsOnExactlyItsOwnVersion() => Assert.Equal(
        [$"[{feed.Version}]", $"[{feed.Version}]"],
        Manifest("Spingarn.Mpi", "dependency").Where(element => element.Attribute("id")!.Value == "Spingarn").Select(element => element.Attribute("version")!.Value));

    [Theory]
    [InlineData("Spingarn", "README.md")]
    [InlineData("Spingarn.Mpi", "docs/machines.md")]
    [InlineData("Spingarn.Templates", "src/Templates/README.md")]
    public void EachHasAReadmeAndALicence(string package, string source)
    {
        Assert.Equal(File.ReadAllBytes(Path.Combine(Checkout.Root, source)), Read(package, Assert.Single(Manifest(package, "readme")).Value));
        Assert.Equal("MIT", Assert.Single(Manifest(package, "license")).Value);
    }

    [Theory]
    [InlineData("Spingarn", "Spingarn.Attributes", "T:Spingarn.ProblemAttribute")]
    [InlineData("Spingarn", "Spingarn.Runtime", "T:Spingarn.SolveOptions")]
    [InlineData("Spingarn.Mpi", "Spingarn.Mpi", "T:Spingarn.Mpi.Cluster")]
    public void EachLibraryHasItsDocumentation(string package, string assembly, string member) => Assert.All(["net8.0", "net10.0"], framework =>
    {
        using var text = new MemoryStream(Read(package, $"lib/{framework}/{assembly}.xml"));
        Assert.Contains(member, XDocument.Load(text).Descendants("member").Select(element => element.Attribute("name")!.Value));
    });

    [Theory]
    [InlineData("Spingarn")]
    [InlineData("Spingarn.Mpi")]
    public void EachAssemblyHasSymbolsAndSourcesAndNoPathOfTheCheckout(string package) => Assert.All(Assemblies(package), name =>
    {
        byte[] assembly = Read(package, name);
        var symbols = Symbols.Read(assembly);

        Assert.True(symbols.IsReproducible);
        Assert.NotEmpty(symbols.Sources);
        Assert.All(symbols.Sources, source => Assert.StartsWith("/_/src/", source.Path, StringComparison.Ordinal));
        Assert.All(symbols.Sources, source => Assert.True(source.IsEmbedded));
        Assert.All([Encoding.UTF8, Encoding.Unicode], encoding => Assert.Equal(-1, assembly.AsSpan().IndexOf(encoding.GetBytes(Path.Combine(Checkout.Root, "src")))));
    });

    private List<string> Assemblies(string package)
    {
        using ZipArchive archive = feed.Open(package);
        return [.. archive.Entries.Select(entry => entry.FullName).Where(name => name.EndsWith(".dll", StringComparison.Ordinal)).Order(StringComparer.Ordinal)];
    }

    private IEnumerable<XElement> Manifest(string package, string name)
    {
        using var text = new MemoryStream(Read(package, $"{package}.nuspec"));
        return XDocument.Load(text).Descendants().Where(element => element.Name.LocalName == name);
    }

    private byte[] Read(string package, string name)
    {
        using ZipArchive archive = feed.Open(package);
        using Stream entry = Assert.Single(archive.Entries, entry => entry.FullName == name).Open();
        using var bytes = new MemoryStream();
        entry.CopyTo(bytes);
        return bytes.ToArray();
    }
}
