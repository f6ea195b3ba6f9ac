using System.Xml.Linq;

namespace Spingarn.Package.Tests;

/// <summary><c>dotnet new spingarn</c>, installed apart from the user's own templates.</summary>
[Collection(nameof(SharedFeed))]
public sealed class TemplateTests(LocalFeed feed)
{
    [Theory]
    [InlineData("net10.0", new string[0])]
    [InlineData("net8.0", new[] { "--framework", "net8.0" })]
    public async Task ANewProjectSolvesItsProblem(string framework, string[] options)
    {
        string folder = feed.NewFolder(), hive = feed.NewFolder();
        await Command.Dotnet(folder, "new", "install", feed.PathOf("Spingarn.Templates"), "--debug:custom-hive", hive);
        await Command.Dotnet(folder, ["new", "spingarn", "-o", "Mine", .. options, "--no-update-check", "--debug:custom-hive", hive]);

        Assert.Equal(["BoundedLasso.cs", "Mine.csproj", "Program.cs"], Directory.GetFileSystemEntries(Path.Combine(folder, "Mine")).Select(Path.GetFileName).Order());
        var project = XDocument.Load(Path.Combine(folder, "Mine", "Mine.csproj"));
        Assert.Equal(framework, Assert.Single(project.Descendants("TargetFramework")).Value);
        Assert.Equal(feed.Version, Assert.Single(project.Descendants("PackageReference")).Attribute("Version")!.Value);

        // The machine need not have .NET 8.
        string output = await Command.Dotnet(folder, "run", "--project", "Mine", "--roll-forward", "Major");

        // A′A = 4I and A′b = (12.5, 0.5, -4.5), so x is A′b shrunk by 1, over 4, clipped. The residuals are (-7, -7, -13, -9)/8.
        Assert.StartsWith(
            "Converged at x = [2.0000, 0.0000, -0.8750]\nObjective 5.59375\nCertificate: Valid",
            output.ReplaceLineEndings("\n"),
            StringComparison.Ordinal);
    }
}
