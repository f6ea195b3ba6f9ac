using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Spingarn.Generators.Emit;
using Spingarn.Generators.Parsing;

namespace Spingarn.Generators;

/// <summary>Writes a solver for each class marked <c>[Problem]</c>, or reports why it cannot.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ProblemGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<ParseResult> results = context.SyntaxProvider
            .ForAttributeWithMetadataName("Spingarn.ProblemAttribute", static (node, _) => node is TypeDeclarationSyntax, ProblemParser.Parse)
            .WithTrackingName("Parse");

        // Findings hold locations, which move with every edit above them. On a branch of their own they cost no code.
        context.RegisterSourceOutput(
            results.SelectMany(static (result, _) => result.Findings).WithTrackingName("Findings"),
            static (output, finding) => output.ReportDiagnostic(finding.ToDiagnostic()));

        context.RegisterSourceOutput(
            results.Where(static result => result.Problem is not null).Select(static (result, _) => result.Problem!).WithTrackingName("Model"),
            static (output, problem) => output.AddSource(problem.Host.FileName, ProblemEmitter.Emit(problem)));
    }
}
