namespace Spingarn.Package.Tests;

/// <summary>A project that keeps snapshots of its solvers, through a series of edits and builds.</summary>
[Collection(nameof(SharedFeed))]
public sealed class SnapshotTests(LocalFeed feed)
{
    private const string Verify = "-p:SpingarnVerifySnapshots=true";
    private const string Other = "[Problem] partial class Other { [Prox] L1Norm<double> Sparsity { get; } = new(1.0); }";

    private readonly string folder = feed.NewFolder();

    private string Snapshots => Path.Combine(folder, "My Solvers");

    [Fact]
    public async Task AChangedTermFailsTheCheckUntilItsSnapshotIsUpdated()
    {
        WriteProject("<TargetFramework>net10.0</TargetFramework>");
        WriteProblems("0.9", Other);
        await Build();
        Assert.Equal(["Plant.Other.solver.txt", "Plant.Tank.solver.txt"], Files(Snapshots));
        Assert.DoesNotContain(feed.Version, Snapshot(), StringComparison.Ordinal);

        // A checkout on Windows changes the line ends, and a folder may hold other files.
        await File.WriteAllTextAsync(Path.Combine(Snapshots, "Plant.Tank.solver.txt"), Snapshot().ReplaceLineEndings("\r\n"));
        await File.WriteAllTextAsync(Path.Combine(Snapshots, "notes.txt"), "Mine.");
        await Build(Verify);

        WriteProblems("0.8", Other.Replace("Other", "Renamed", StringComparison.Ordinal));
        string output = await Command.FailingDotnet(folder, "build", Verify);
        Assert.Matches(@"Plant\.Tank\.solver\.txt\(\d+\): error SPG200: The solver \(\+\) differs from its snapshot \(-\)", output);
        Assert.Matches(@"SPG200: - +// level = 0\.9 \* level \+ u;", output);
        Assert.Matches(@"SPG200: \+ +// level = 0\.8 \* level \+ u;", output);
        Assert.Matches(@"Plant\.Other\.solver\.txt ?: error SPG200: No problem has this snapshot", output);
        Assert.Matches(@"Plant\.Renamed\.solver\.txt ?: error SPG200: This solver has no snapshot", output);
        Assert.Contains("0.9 * level", Snapshot(), StringComparison.Ordinal);

        // The compiler has nothing to do in these builds.
        await Command.FailingDotnet(folder, "build", "--no-restore", Verify);
        await Build();
        Assert.Equal(["Plant.Renamed.solver.txt", "Plant.Tank.solver.txt", "notes.txt"], Files(Snapshots));
        Assert.Contains("0.8 * level", Snapshot(), StringComparison.Ordinal);
        await Build(Verify);
    }

    [Fact]
    public async Task EachFrameworkHasItsFolderAndAMistakeCostsNoSnapshot()
    {
        WriteProject("<TargetFrameworks>net8.0;net10.0</TargetFrameworks><LangVersion>11</LangVersion>");
        WriteProblems("0.9", "");
        await Build();

        WriteProblems("System.Math.IEEERemainder(u, 2)", "static class Use { static object Solver => new Tank().CreateSolver(2); }");
        Assert.Contains("error SPG008", await Command.FailingDotnet(folder, "build", "--no-restore", "-f", "net10.0"), StringComparison.Ordinal);
        Assert.All(["net8.0", "net10.0"], framework => Assert.Equal(["Plant.Tank.solver.txt"], Files(Path.Combine(Snapshots, framework))));
    }

    private static IEnumerable<string?> Files(string directory) => Directory.GetFiles(directory).Select(Path.GetFileName).Order(StringComparer.Ordinal);

    private string Snapshot() => File.ReadAllText(Path.Combine(Snapshots, "Plant.Tank.solver.txt"));

    private Task<string> Build(params string[] options) => Command.Dotnet(folder, ["build", .. options]);

    private void WriteProject(string properties) => File.WriteAllText(Path.Combine(folder, "Plant.csproj"), $"""
        <Project Sdk="Microsoft.NET.Sdk">
          <PropertyGroup>
            {properties}
            <SpingarnSnapshots>My Solvers</SpingarnSnapshots>
          </PropertyGroup>
          <ItemGroup>
            <PackageReference Include="Spingarn" Version="{feed.Version}" />
          </ItemGroup>
        </Project>
        """);

    private void WriteProblems(string retention, string more) => File.WriteAllText(Path.Combine(folder, "Problems.cs"), $$"""
        using Spingarn;
        namespace Plant;
        [Problem]
        partial class Tank
        {
            [Smooth]
            double Cost(System.ReadOnlySpan<double> inflow)
            {
                double level = 1, cost = 0;
                foreach (double u in inflow)
                {
                    level = {{retention}} * level + u;
                    cost += level * level;
                }

                return cost;
            }
        }
        {{more}}
        """);
}
