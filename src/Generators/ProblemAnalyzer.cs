using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Parsing;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators;

/// <summary>Reports what is wrong with a class marked <c>[Problem]</c>, by parsing it as <see cref="ProblemGenerator"/> does.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ProblemAnalyzer : DiagnosticAnalyzer
{
    // An editor analyzes a file again after each edit of any other. An entry lives as long as the file's present text.
    private static readonly ConditionalWeakTable<SyntaxTree, ConcurrentDictionary<string, (Dependencies Key, ParseResult Result)>> Parsed = new();

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Rules.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(static start =>
        {
            // With the solvers in it, each class would seem to have the members already that the generator adds.
            Compilation whole = start.Compilation;
            var input = new Lazy<Compilation>(() => whole.RemoveSyntaxTrees(whole.SyntaxTrees.Where(GeneratedFiles.IsOurs)));
            start.RegisterSymbolAction(symbol => Analyze(symbol, input), SymbolKind.NamedType);
        });
    }

    private static void Analyze(SymbolAnalysisContext context, Lazy<Compilation> input)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (ProblemParser.MarkedPart(type, context.CancellationToken) is not { } part)
        {
            return;
        }

        var key = new Dependencies(context.Compilation, type.Name, context.CancellationToken);
        ConcurrentDictionary<string, (Dependencies Key, ParseResult Result)> earlier = Parsed.GetOrCreateValue(part.SyntaxTree);
        if (!earlier.TryGetValue(type.FullName(), out (Dependencies Key, ParseResult Result) entry) || !entry.Key.Equals(key))
        {
            earlier[type.FullName()] = entry = (key, ProblemParser.Parse(Host.Of(part, input.Value, context.CancellationToken)));
        }

        IEnumerable<Finding> findings = entry.Result.Findings;
        if (entry.Result.Problem is { } problem)
        {
            SyntaxTree? solver = type.Locations.Select(place => place.SourceTree)
                .FirstOrDefault(tree => tree is not null && GeneratedFiles.IsOurs(tree) && Path.GetFileName(tree.FilePath) == problem.Host.FileName);
            findings = findings.Concat(OtherGenerators.FindUnseen(new(type, context.Compilation, context.CancellationToken), problem, solver));
        }

        foreach (Finding finding in findings)
        {
            context.ReportDiagnostic(finding.ToDiagnostic());
        }
    }
}
