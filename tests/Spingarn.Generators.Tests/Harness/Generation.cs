using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Text;

namespace Spingarn.Generators.Tests.Harness;

/// <summary>One run of the generator and of the analyzer, which must not have thrown.</summary>
internal sealed class Generation
{
    // What copying the user's code can raise: unreachable code, unused values, tests with a known result, and obsolete members.
    public const string UsersWarnings = "#pragma warning disable CS0162, CS0183, CS0184, CS0219, CS0612, CS0618, CS1717, CS1718, CS8519, CS8520, CS8793 //";

    private readonly GeneratorDriver driver;
    private readonly Compilation input;
    private readonly Compilation output;
    private readonly Lazy<Diagnostic[]> diagnostics;
    private bool isShipped;

    private Generation(GeneratorDriver previous, Compilation input)
    {
        this.input = input;
        driver = previous.RunGeneratorsAndUpdateCompilation(input, out output, out ImmutableArray<Diagnostic> own);
        Result = driver.GetRunResult().Results[0];
        Assert.True(Result.Exception is null, $"The generator threw {Result.Exception}\non\n{string.Join('\n', input.SyntaxTrees)}");
        Assert.Empty(own);
        diagnostics = new(() => Analyze(output));
    }

    public GeneratorRunResult Result { get; }

    /// <summary>What the analyzer reported and the user did not silence.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => diagnostics.Value;

    /// <summary>The text of the only generated file.</summary>
    public string Code => Assert.Single(Result.GeneratedSources).SourceText.ToString();

    public static Generation Run(params string[] sources) => Run(UserProject.Create(sources));

    /// <summary>Runs the generator, and others beside it.</summary>
    public static Generation Run(Compilation input, params ISourceGenerator[] others) => new(
        CSharpGeneratorDriver.Create(
            [new ProblemGenerator().AsSourceGenerator(), .. others],
            parseOptions: (CSharpParseOptions)input.SyntaxTrees.First().Options,
            driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true)),
        input);

    /// <summary>The analyzer's diagnostics on a compilation that has its generated code, in the order of the source.</summary>
    public static Diagnostic[] Analyze(Compilation compilation)
    {
        Diagnostic[] found = [.. compilation.WithAnalyzers([new ProblemAnalyzer()]).GetAnalyzerDiagnosticsAsync().GetAwaiter().GetResult()];
        Assert.True(found.All(diagnostic => diagnostic.Id.StartsWith("SPG", StringComparison.Ordinal)), string.Join<Diagnostic>('\n', found));
        return [.. found.OrderBy(diagnostic => diagnostic.Location.SourceTree?.FilePath).ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
    }

    /// <summary>Runs again after an edit of one file, as an editor does.</summary>
    public Generation Edit(int file, string source)
    {
        SyntaxTree old = input.SyntaxTrees.ElementAt(file);
        return new(driver, input.ReplaceSyntaxTree(old, CSharpSyntaxTree.ParseText(source, UserProject.Language, old.FilePath)));
    }

    /// <summary>The same, but with the generated files' warnings silenced, as they are for a user.</summary>
    public Generation AsShipped()
    {
        isShipped = true;
        return this;
    }

    /// <summary>Compiles the input with the generated code. Any warning fails the test, even one that the generated file silences.</summary>
    public byte[] Compile()
    {
        static SyntaxTree Strict(SyntaxTree tree) =>
            tree.WithChangedText(SourceText.From(tree.ToString().Replace("#pragma warning disable //", UsersWarnings, StringComparison.Ordinal)));

        Compilation whole = isShipped ? output
            : Result.GeneratedSources.Aggregate(output, (sofar, file) => sofar.ReplaceSyntaxTree(file.SyntaxTree, Strict(file.SyntaxTree)));
        using var image = new MemoryStream();
        EmitResult result = whole.Emit(image, xmlDocumentationStream: Stream.Null);

        // The analyzer takes as long as the generator, so it is asked only why a class has no solver.
        int problems = input.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes()).OfType<AttributeSyntax>()
            .Count(attribute => attribute.Name.GetLastToken().Text == "Problem");
        bool isComplete = Result.GeneratedSources.Length == problems;
        Diagnostic[] faults = [.. (isComplete ? [] : Diagnostics).Concat(result.Diagnostics).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)];
        Assert.True(faults.Length == 0, string.Join('\n', faults.Take(20).Select(Describe)));
        return image.ToArray();
    }

    /// <summary>A diagnostic with the line that it is on.</summary>
    public static string Describe(Diagnostic fault) =>
        $"{fault}\n    {fault.Location.SourceTree?.GetText().Lines.GetLineFromPosition(fault.Location.SourceSpan.Start).ToString().Trim()}";

    /// <summary>Compiles, loads, and makes an instance of a problem. Type parameters become <see cref="object"/>.</summary>
    public LoadedProblem Load(string typeName, params object[] arguments) => LoadWith(null, typeName, arguments);

    /// <summary>The same, with the image of a library that it references.</summary>
    public LoadedProblem LoadWith(byte[]? library, string typeName, params object[] arguments)
    {
        using var image = new MemoryStream(Compile());
        var context = new AssemblyLoadContext(typeName);
        if (library is not null)
        {
            using var referenced = new MemoryStream(library);
            context.LoadFromStream(referenced);
        }

        Assembly assembly = context.LoadFromStream(image);
        Type type = assembly.GetType(typeName, throwOnError: true)!;
        type = type.ContainsGenericParameters ? type.MakeGenericType([.. type.GetGenericArguments().Select(_ => typeof(object))]) : type;
        return new(Activator.CreateInstance(type, arguments)!);
    }
}
