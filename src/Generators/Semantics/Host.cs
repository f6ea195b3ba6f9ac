using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Semantics;

/// <summary>The annotated class, as code inside it sees its project: what a name reaches, which names are free, and which methods have source.</summary>
internal sealed class Host(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken)
{
    // One for each file, since a model binds a method only once.
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];
    private readonly Dictionary<IOperation, Location?> errors = [];
    private NameScope? names;

    public INamedTypeSymbol Type => type;

    public Compilation Compilation => compilation;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>The type parameters in scope.</summary>
    public IEnumerable<string> TypeParameters => type.Nesting().SelectMany(outer => outer.TypeParameters).Select(parameter => parameter.Name);

    /// <summary>The class and its bases before <see cref="object"/>, the class first.</summary>
    public IEnumerable<ITypeSymbol> Classes => type.Lineage().TakeWhile(ancestor => ancestor.SpecialType == SpecialType.None);

    /// <summary>The class that a declaration stands for in a compilation.</summary>
    public static Host Of(SyntaxNode declaration, Compilation compilation, CancellationToken cancellationToken) => new(
        (INamedTypeSymbol)compilation.GetSemanticModel(declaration.SyntaxTree).GetDeclaredSymbol(declaration, cancellationToken)!,
        compilation,
        cancellationToken);

    /// <summary>Whether the member's name, written inside the class, reaches that member.</summary>
    public bool CanUse(ISymbol member) => member.CanBeReferencedByName && CanAccess(member)
        && (member.IsStatic ? CanName(member.ContainingType) : !IsHidden(member));

    public bool CanAccess(ISymbol member) => compilation.IsSymbolAccessibleWithin(member, type) && !member.IsForbidden();

    /// <summary>Whether a part of the class in a generated file can name a type, starting from <c>global::</c>.</summary>
    public bool CanName(ITypeSymbol? other) => other switch
    {
        IArrayTypeSymbol array => CanName(array.ElementType),
        ITypeParameterSymbol parameter => type.Nesting().Any(container => container.HasDefinitionOf(parameter.ContainingSymbol)),
        INamedTypeSymbol { TypeKind: TypeKind.Error } or { SpecialType: SpecialType.System_Void } => false,
        INamedTypeSymbol { IsAnonymousType: false, IsFileLocal: false } named => !named.IsExtensionBlock()
            && CanAccess(named) && IsGlobal(named.ContainingAssembly) && named.TypeArguments.All(CanName)
            && (named.ContainingType is null || CanName(named.ContainingType)),
        _ => false,
    };

    /// <summary>
    /// Whether the source of a symbol is in this project. An editor also has that of referenced projects, and a build has
    /// not, so nothing may depend on it.
    /// </summary>
    public bool Declares(ISymbol symbol) => SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, compilation.Assembly);

    /// <summary>Whether a property of this project only reads and writes its own hidden field.</summary>
    public bool IsAutomatic(IPropertySymbol property) => Declares(property)
        && property.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(field => field.AssociatedSymbol.HasDefinitionOf(property))
        && new[] { property.GetMethod, property.SetMethod }.SelectMany(accessor => accessor?.DeclaringSyntaxReferences.AsEnumerable() ?? []).All(reference =>
            reference.GetSyntax(cancellationToken) is ParameterSyntax or AccessorDeclarationSyntax { Body: null, ExpressionBody: null });

    /// <summary>The usable members that a name in a term's attribute can mean, those of the term's own class first.</summary>
    public IEnumerable<ISymbol> Find(ISymbol term, string name) =>
        Classes.SkipWhile(ancestor => !IsOwner(ancestor, term)).SelectMany(ancestor => ancestor.GetMembers(name)).Where(CanUse);

    /// <summary>A name for a generated member that no other member has.</summary>
    public string NewName(string wanted) =>
        (names ??= new([type.Name, .. TypeParameters, .. Classes.SelectMany(MembersOf).Select(member => member.Name)])).New(wanted);

    /// <summary>
    /// The members of the class or of a base. For a base in another project, an editor has more of them than a build has,
    /// and in the order of the source: this gives what a build has, in its order.
    /// </summary>
    public IEnumerable<ISymbol> MembersOf(ITypeSymbol ancestor) => Declares(ancestor)
        ? ancestor.GetMembers()
        : ancestor.GetMembers().Where(member => compilation.IsSymbolAccessibleWithin(member, type))
            .OrderBy(member => member.Kind switch { SymbolKind.Field => 0, SymbolKind.Method => 1, _ => 2 });

    /// <summary>The body of a method's <see cref="Symbols.Definition"/>, or null if it has none in this project.</summary>
    public IBlockOperation? BodyOf(IMethodSymbol method) => OperationOf(SyntaxOf(method.Definition())) switch
    {
        IMethodBodyBaseOperation body => body.BlockBody ?? body.ExpressionBody,
        ILocalFunctionOperation local => local.Body,
        var other => other as IBlockOperation,
    };

    /// <summary>Where a body has its first error, if it has one. The operations of such code can have any shape.</summary>
    public Location? FirstError(IOperation body)
    {
        if (!errors.TryGetValue(body, out Location? place))
        {
            IOperation? invalid = body.Descendants().FirstOrDefault(inner => inner is IInvalidOperation || inner.Type?.TypeKind == TypeKind.Error);
            errors[body] = place = invalid?.Syntax.GetLocation() ?? body.Syntax.GetDiagnostics()
                .Concat(body.SemanticModel!.GetMethodBodyDiagnostics(body.Syntax.Span, cancellationToken))
                .FirstOrDefault(diagnostic => diagnostic is { Severity: DiagnosticSeverity.Error, IsWarningAsError: false })?.Location;
        }

        return place;
    }

    /// <summary>The declaration of a symbol, if it is in this project.</summary>
    public SyntaxNode? SyntaxOf(ISymbol symbol) =>
        Declares(symbol) ? symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(cancellationToken) : null;

    public IOperation? OperationOf(SyntaxNode? syntax)
    {
        if (syntax is null)
        {
            return null;
        }

        if (!models.TryGetValue(syntax.SyntaxTree, out SemanticModel model))
        {
            models[syntax.SyntaxTree] = model = compilation.GetSemanticModel(syntax.SyntaxTree);
        }

        return model.GetOperation(syntax, cancellationToken);
    }

    // An assembly that is referenced only through an extern alias is not in the global namespace.
    private bool IsGlobal(IAssemblySymbol? assembly) =>
        assembly is null || compilation.GetMetadataReference(assembly) is not { Properties.Aliases: { IsEmpty: false } aliases }
        || aliases.Contains("global");

    private static bool IsOwner(ITypeSymbol ancestor, ISymbol member) => SymbolEqualityComparer.Default.Equals(ancestor, member.ContainingType);

    private static bool AreOverloads(ISymbol one, ISymbol other) => one is IMethodSymbol a && other is IMethodSymbol b
        && (a.Arity != b.Arity || !a.Parameters.Select(parameter => parameter.Type).SequenceEqual<ISymbol>(b.Parameters.Select(parameter => parameter.Type), SymbolEqualityComparer.Default));

    private bool IsHidden(ISymbol member) => Classes.TakeWhile(heir => !IsOwner(heir, member)).SelectMany(heir => heir.GetMembers(member.Name))
        .Any(rival => !rival.IsOverride && CanAccess(rival) && !AreOverloads(rival, member));
}
