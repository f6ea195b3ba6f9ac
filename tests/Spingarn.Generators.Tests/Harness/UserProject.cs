using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace Spingarn.Generators.Tests.Harness;

/// <summary>A strict project that uses the package: the newest C# of the compiler under test, every warning, documentation, checked arithmetic, no implicit usings.</summary>
internal static class UserProject
{
    /// <summary>What most inputs begin with.</summary>
    public const string Usings = "using System;\nusing Spingarn;\n";

    /// <summary>Declares <c>Widths.Call</c>, which runs a static method of a formula and a lane type on one of the four widths. Their types are internal.</summary>
    public const string Widths = """
        static class Widths
        {
            static readonly int[] Names = [1, 128, 256, 512];
            public static object Call<T>(System.Type owner, string method, int width, object formula, object argument) => owner.GetMethod(method)!
                .MakeGenericMethod(formula.GetType(), typeof(Spingarn.Solver<>).Assembly.GetType($"Spingarn.CompilerServices.Lanes{Names[width]}`1", throwOnError: true)!.MakeGenericType(typeof(T)))
                .Invoke(null, [formula, argument])!;
        }
        """;

    public static readonly CSharpParseOptions Language = new(LanguageVersion.Latest, DocumentationMode.Diagnose);

    private static readonly CSharpCompilationOptions Options = new(
        OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, checkOverflow: true, warningLevel: 9999, nullableContextOptions: NullableContextOptions.Enable);

    private static readonly MetadataReference[] References =
    [
        .. Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System.*.dll").Where(path => !path.Contains(".Native.", StringComparison.Ordinal))
            .Concat(new[] { typeof(Solver<>), typeof(ProblemAttribute), typeof(MathNet.Numerics.Control), typeof(TensorPrimitives) }.Select(type => type.Assembly.Location))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>The SDK's implicit usings, and these.</summary>
    public static string GlobalUsings(IEnumerable<string> others)
    {
        string[] namespaces = ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks", .. others];
        return string.Concat(namespaces.Select(name => $"global using {name};\n"));
    }

    /// <summary>A project with other options for its language.</summary>
    public static CSharpCompilation Create(CSharpParseOptions language, string source) =>
        CSharpCompilation.Create("User", [CSharpSyntaxTree.ParseText(source, language, "File0.cs")], References, Options);

    public static CSharpCompilation Create(params string[] sources) => Create(sources.Select(source => SourceText.From(source)));

    public static CSharpCompilation Create(IEnumerable<SourceText> sources) =>
        CSharpCompilation.Create("User", sources.Select((source, k) => CSharpSyntaxTree.ParseText(source, Language, $"File{k}.cs")), References, Options);
}
