using System.Runtime.InteropServices;

namespace Spingarn.Package.Tests;

/// <summary>A project outside the checkout, which has only the packages, in each way that it can be built.</summary>
[Collection(nameof(SharedFeed))]
public sealed class ConsumerTests(LocalFeed feed)
{
    private static readonly Version OlderCompiler = new(4, 14, 0);

    private readonly string folder = feed.NewFolder();

    private string Output => Path.Combine(folder, "out");

    [Fact]
    public async Task ItRunsAfterAnOrdinaryBuild()
    {
        await Build("build", 10, []);

        await AssertItRuns(10, jit: true);
        Assert.True(CompilerThatRan() > OlderCompiler);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(10)]
    public async Task AnOlderCompilerBuildsIt(int version)
    {
        // Without the compiler type, the SDK silently keeps its own compiler.
        await Build("build", version, [$"-p:Compiler={OlderCompiler}", "-p:RoslynCompilerType=Custom", $"-p:SelfContained={version == 8}"]);

        await AssertItRuns(version, jit: true);
        Assert.Equal(OlderCompiler, CompilerThatRan());
    }

    // The trimmer judges only what it keeps, so it keeps all. The MPI package must also bring the generator with it.
    // The trimmer of .NET 8 objects to Math.NET's search for optional native providers, as docs/embedding.md says.
    [Theory]
    [InlineData(8, new[] { "IL2057: MathNet.Numerics.Providers.ProviderProbe<T>" })]
    [InlineData(10, new string[0])]
    public async Task NothingInSpingarnMakesTheTrimmerWarn(int version, string[] warnings)
    {
        await Build("publish", version, ["-p:Package=Spingarn.Mpi", "-p:PublishTrimmed=true", "-p:KeepAllOfSpingarn=true", "-p:WarningsNotAsErrors=IL2057"], warnings);

        await AssertItRuns(version, jit: true);
        Assert.True(File.Exists(Path.Combine(Output, "Spingarn.Mpi.dll")));
        Assert.False(File.Exists(Path.Combine(Output, "System.Net.Mail.dll")));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(10)]
    public async Task ItRunsAsNativeCode(int version)
    {
        string[] instructions = RuntimeInformation.OSArchitecture == Architecture.X64 ? ["-p:IlcInstructionSet=native"] : [];
        await Build("publish", version, ["-p:PublishAot=true", .. instructions]);

        await AssertItRuns(version, jit: false);
        Assert.Empty(Directory.GetFiles(Output, "*.dll"));
    }

    private async Task Build(string verb, int version, string[] options, params string[] warnings)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Checkout.Root, "tests", "Spingarn.Package.Tests", "Consumer")))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        await Command.Dotnet(folder, warnings, [verb, "-o", Output, "--use-current-runtime", $"-p:DotnetVersion={version}", $"-p:SpingarnVersion={feed.Version}", .. options]);
    }

    private async Task AssertItRuns(int version, bool jit)
    {
        var output = new ConsumerOutput(await Command.Run(Path.Combine(Output, OperatingSystem.IsWindows() ? "Consumer.exe" : "Consumer"), folder));

        output.AssertHost(version, jit);
        output.AssertAnswers();
    }

    private Version CompilerThatRan() => Symbols.Read(File.ReadAllBytes(Path.Combine(Output, "Consumer.dll"))).Compiler;
}
