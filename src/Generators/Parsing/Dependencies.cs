using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Spingarn.Generators.Parsing;

/// <summary>
/// All that the meaning of a class can depend on, found from syntax alone. While this stays equal, nothing is parsed or
/// differentiated again. A file counts if it declares a type that a file which counts mentions, or something that needs no
/// mention: a global using, an attribute of the assembly, or an extension member.
/// </summary>
internal sealed class Dependencies : IEquatable<Dependencies>
{
    private static readonly ConditionalWeakTable<SyntaxTree, Outline> Outlines = new();

    private readonly object?[] parts;

    public Dependencies(Compilation compilation, string typeName, CancellationToken cancellationToken)
    {
        List<(SyntaxTree Tree, Outline Outline)> files = [.. compilation.SyntaxTrees.Where(tree => !GeneratedFiles.IsOurs(tree))
            .Select(tree => (tree, Outlines.GetValue(tree, _ => new(tree.GetRoot(cancellationToken)))))];

        // File names ignore case, so a class whose name differs only in that counts too.
        var mentioned = new HashSet<string>([typeName], StringComparer.OrdinalIgnoreCase);
        HashSet<SyntaxTree> related = [];
        for (int before = -1; before < related.Count;)
        {
            before = related.Count;
            foreach ((SyntaxTree tree, Outline outline) in files)
            {
                if ((outline.IsGlobal || outline.Types.Any(mentioned.Contains)) && related.Add(tree))
                {
                    mentioned.UnionWith(outline.Identifiers.Value);
                }
            }
        }

        parts =
        [
            typeName,
            compilation.AssemblyName,
            compilation.Options,
            .. compilation.ExternalReferences,
            .. files.SelectMany(file => file.Outline.Namespaces).Distinct(),
            .. files.Select(file => file.Tree).Where(related.Contains),
        ];
    }

    public bool Equals(Dependencies? other) => other is not null && parts.SequenceEqual(other.parts);

    public override bool Equals(object? obj) => Equals(obj as Dependencies);

    public override int GetHashCode() => parts.Length;

    /// <summary>What one file declares and mentions.</summary>
    private sealed class Outline
    {
        private const string AttributeSuffix = "Attribute";

        public Outline(SyntaxNode root)
        {
            Identifiers = new(() => [.. root.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)).Select(token => token.ValueText).Distinct()]);
            foreach (SyntaxNode node in root.DescendantNodes(inner => inner is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax))
            {
                IsGlobal |= node switch
                {
                    UsingDirectiveSyntax directive => !directive.GlobalKeyword.IsKind(SyntaxKind.None),
                    AttributeListSyntax => node.Parent is CompilationUnitSyntax,
                    MethodDeclarationSyntax method => method.ParameterList.Parameters.Any(parameter => parameter.Modifiers.Any(SyntaxKind.ThisKeyword)),
                    TypeDeclarationSyntax type => type.Keyword.Text == "extension",
                    _ => false,
                };
                if (node is BaseNamespaceDeclarationSyntax space)
                {
                    Namespaces.Add(string.Join(".", space.AncestorsAndSelf().OfType<BaseNamespaceDeclarationSyntax>().Reverse().Select(part => part.Name)));
                }

                SyntaxToken? declared = (node as BaseTypeDeclarationSyntax)?.Identifier ?? (node as DelegateDeclarationSyntax)?.Identifier;
                if (declared?.ValueText is { } name)
                {
                    Types.Add(name);
                    Types.Add(name.EndsWith(AttributeSuffix, StringComparison.Ordinal) ? name.Substring(0, name.Length - AttributeSuffix.Length) : name);
                }
            }
        }

        public bool IsGlobal { get; }

        public HashSet<string> Types { get; } = [];

        public List<string> Namespaces { get; } = [];

        public Lazy<string[]> Identifiers { get; }
    }
}
