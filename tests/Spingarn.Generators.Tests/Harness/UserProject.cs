using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace Spingarn.Generators.Tests.Harness;

/// <summary>A strict project that uses the package: C# 12, every warning, documentation, checked arithmetic, no implicit usings.</summary>
internal static class UserProject
{
    /// <summary>What most inputs begin with.</summary>
    public const string Usings = "using System;\nusing Spingarn;\n";

    public static readonly CSharpParseOptions Language = new(LanguageVersion.CSharp12, DocumentationMode.Diagnose);

    private static readonly CSharpCompilationOptions Options = new(
        OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, checkOverflow: true, warningLevel: 9999, nullableContextOptions: NullableContextOptions.Enable);

    private static readonly MetadataReference[] References =
    [
        .. Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System.*.dll").Where(path => !path.Contains(".Native.", StringComparison.Ordinal))
            .Concat(new[] { typeof(Solver<>), typeof(ProblemAttribute), typeof(MathNet.Numerics.Control) }.Select(type => type.Assembly.Location))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static CSharpCompilation Create(params string[] sources) => Create(sources.Select(source => SourceText.From(source)));

    public static CSharpCompilation Create(IEnumerable<SourceText> sources) =>
        CSharpCompilation.Create("User", sources.Select((source, k) => CSharpSyntaxTree.ParseText(source, Language, $"File{k}.cs")), References, Options);
}
