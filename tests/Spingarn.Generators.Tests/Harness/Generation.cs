using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Spingarn.Generators.Tests.Harness;

/// <summary>One run of the generator, which must not have thrown.</summary>
internal sealed class Generation
{
    private readonly GeneratorDriver driver;
    private readonly Compilation input;
    private readonly Compilation output;

    private Generation(GeneratorDriver previous, Compilation input)
    {
        this.input = input;
        driver = previous.RunGeneratorsAndUpdateCompilation(input, out output, out ImmutableArray<Diagnostic> diagnostics);
        Diagnostics = [.. diagnostics.Where(diagnostic => !diagnostic.IsSuppressed)];
        Result = driver.GetRunResult().Results.Single();
        Assert.True(Result.Exception is null, $"The generator threw {Result.Exception}\non\n{string.Join('\n', input.SyntaxTrees)}");
    }

    public GeneratorRunResult Result { get; }

    /// <summary>What the generator reported and the user did not silence.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The text of the only generated file.</summary>
    public string Code => Assert.Single(Result.GeneratedSources).SourceText.ToString();

    public static Generation Run(params string[] sources) => Run(UserProject.Create(sources));

    public static Generation Run(Compilation input) => new(
        CSharpGeneratorDriver.Create(
            [new ProblemGenerator().AsSourceGenerator()], parseOptions: UserProject.Language, driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true)),
        input);

    /// <summary>Runs again after an edit of one file, as an editor does.</summary>
    public Generation Edit(int file, string source)
    {
        SyntaxTree old = input.SyntaxTrees.ElementAt(file);
        return new(driver, input.ReplaceSyntaxTree(old, CSharpSyntaxTree.ParseText(source, UserProject.Language, old.FilePath)));
    }

    /// <summary>Compiles the input with the generated code. Any warning fails the test.</summary>
    public byte[] Compile()
    {
        using var image = new MemoryStream();
        EmitResult result = output.Emit(image, xmlDocumentationStream: Stream.Null);
        Diagnostic[] faults = [.. Diagnostics.Concat(result.Diagnostics).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)];
        Assert.True(faults.Length == 0, string.Join<Diagnostic>('\n', faults));
        return image.ToArray();
    }

    /// <summary>Compiles, loads, and makes an instance of a problem. Type parameters become <see cref="object"/>.</summary>
    public LoadedProblem Load(string typeName, params object[] arguments)
    {
        using var image = new MemoryStream(Compile());
        Assembly assembly = new AssemblyLoadContext(typeName).LoadFromStream(image);
        Type type = assembly.GetType(typeName, throwOnError: true)!;
        type = type.ContainsGenericParameters ? type.MakeGenericType([.. type.GetGenericArguments().Select(_ => typeof(object))]) : type;
        return new(Activator.CreateInstance(type, arguments)!);
    }
}
