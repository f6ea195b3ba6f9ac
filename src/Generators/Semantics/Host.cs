using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Semantics;

/// <summary>The annotated class, as code inside it sees its project: what a name reaches, which names are free, and which methods have source.</summary>
internal sealed class Host(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken)
{
    // One for each file, since a model binds a method only once.
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];
    private NameScope? names;

    public INamedTypeSymbol Type => type;

    public Compilation Compilation => compilation;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>The type parameters in scope.</summary>
    public IEnumerable<string> TypeParameters => type.Nesting().SelectMany(outer => outer.TypeParameters).Select(parameter => parameter.Name);

    /// <summary>The class and its bases before <see cref="object"/>, the class first.</summary>
    public IEnumerable<ITypeSymbol> Classes => type.Lineage().TakeWhile(ancestor => ancestor.SpecialType == SpecialType.None);

    /// <summary>Whether the member's name, written inside the class, reaches that member.</summary>
    public bool CanUse(ISymbol member) => member.CanBeReferencedByName && CanAccess(member) && (member.IsStatic || !IsHidden(member));

    public bool CanAccess(ISymbol member) => compilation.IsSymbolAccessibleWithin(member, type);

    /// <summary>The usable members that a name in a term's attribute can mean, those of the term's own class first.</summary>
    public IEnumerable<ISymbol> Find(ISymbol term, string name) =>
        Classes.SkipWhile(ancestor => !Declares(ancestor, term)).SelectMany(ancestor => ancestor.GetMembers(name)).Where(CanUse);

    /// <summary>A name for a generated member that no other member has.</summary>
    public string NewName(string wanted) =>
        (names ??= new([type.Name, .. TypeParameters, .. Classes.SelectMany(ancestor => ancestor.GetMembers()).Select(member => member.Name)])).New(wanted);

    /// <summary>The body of a method's <see cref="Symbols.Definition"/>, or null if it has none in this project.</summary>
    public IBlockOperation? BodyOf(IMethodSymbol method)
    {
        SyntaxNode? syntax = method.Definition().DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellationToken);
        if (syntax is null || !compilation.ContainsSyntaxTree(syntax.SyntaxTree))
        {
            return null;
        }

        if (!models.TryGetValue(syntax.SyntaxTree, out SemanticModel model))
        {
            models[syntax.SyntaxTree] = model = compilation.GetSemanticModel(syntax.SyntaxTree);
        }

        return model.GetOperation(syntax, cancellationToken) switch
        {
            IMethodBodyBaseOperation body => body.BlockBody ?? body.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            var other => other as IBlockOperation,
        };
    }

    private static bool Declares(ITypeSymbol ancestor, ISymbol member) => SymbolEqualityComparer.Default.Equals(ancestor, member.ContainingType);

    private static bool AreOverloads(ISymbol one, ISymbol other) => one is IMethodSymbol a && other is IMethodSymbol b
        && (a.Arity != b.Arity || !a.Parameters.Select(parameter => parameter.Type).SequenceEqual<ISymbol>(b.Parameters.Select(parameter => parameter.Type), SymbolEqualityComparer.Default));

    private bool IsHidden(ISymbol member) => Classes.TakeWhile(heir => !Declares(heir, member)).SelectMany(heir => heir.GetMembers(member.Name))
        .Any(rival => !rival.IsOverride && CanAccess(rival) && !AreOverloads(rival, member));
}
