using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Spingarn;
using Spingarn.Generators;

namespace Snapshots;

public sealed class SolverTests
{
    [Fact]
    public Task TheSolverMatchesItsSnapshot()
    {
        // The problem is compiled against everything that this test project uses, with the usings that it takes for granted.
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        string[] sources = ["global using System;", File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Tank.cs"))];
        var compilation = CSharpCompilation.Create(
            "Problems",
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            assemblies.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary));

        GeneratorDriver driver = CSharpGeneratorDriver.Create(new ProblemGenerator()).RunGenerators(compilation);
        return Verify(driver).UseFileName("Solver");
    }

    // A snapshot shows that the code has changed. Only a solve shows that it is right.
    [Fact]
    public void TheValveOpensFullyAndThenMakesUpForTheLeak()
    {
        var inflows = new double[4];
        SolveResult result = new Tank().CreateSolver(inflows.Length).Solve(inflows);

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal([0.6, 0.46, 0.1, 0.1], inflows, (expected, actual) => Math.Abs(expected - actual) < 1e-5);
    }

    [ModuleInitializer]
    internal static void Initialize() => VerifySourceGenerators.Initialize();
}
