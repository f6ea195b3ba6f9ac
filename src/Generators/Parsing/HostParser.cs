using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads the annotated class itself, and the types around it.</summary>
internal static class HostParser
{
    private static readonly string[] GeneratedMethods = ["CreateSolver", "Describe"];

    public static HostModel Parse(ParseContext context, bool isFixed)
    {
        INamedTypeSymbol type = context.Host.Type;
        List<INamedTypeSymbol> nesting = type.Nesting();
        if (Obstacle(type, nesting[0], isFixed) is { } obstacle)
        {
            context.Report(Rules.UnsupportedClass, obstacle.At, type.Name, obstacle.Reason);
        }
        else if (nesting.SelectMany(outer => outer.DeclaringSyntaxReferences).Select(reference => reference.GetSyntax(context.Host.CancellationToken))
            .OfType<TypeDeclarationSyntax>().LastOrDefault(declaration => !declaration.Modifiers.Any(SyntaxKind.PartialKeyword)) is { } whole)
        {
            context.Report(Rules.NotPartial, whole.Identifier.GetLocation(), whole.Identifier.ValueText, type.Name);
        }
        else if (!context.Host.CanName(type.Attribute("ProblemAttribute")!.AttributeClass))
        {
            context.Report(Rules.UnsupportedClass, type, type.Name, "the project refers to Spingarn only through an extern alias");
        }

        // A name that is still being typed, or that an earlier type has, is the compiler's to report.
        context.HasFailed |= nesting.Any(outer => outer.Name.Length == 0 || IsDuplicate(outer));
        return new(
            type.Name,
            type.FullName(),
            FileName(type),
            type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString(),
            new(nesting.Select(Declaration)),
            new(context.Host.TypeParameters),
            context.Host.NewName(type.Name + "Kernel"),
            Modifiers(context, "CreateSolver", "Solver`1", isFixed),
            Modifiers(context, "Describe", "Problem`1", isFixed),
            IsFree(context, "CreateBatchSolver"));
    }

    // A base class's method is only overloaded, because the generated one has this class in its parameters.
    private static bool IsFree(ParseContext context, string name) => context.Host.Type.Name != name && context.Host.Type.GetMembers(name).IsEmpty
        && context.Host.Classes.SelectMany(context.Host.MembersOf).All(member => member.Name != name || member is IMethodSymbol);

    private static string Modifiers(ParseContext context, string name, string returnType, bool isFixed)
    {
        List<ITypeSymbol> bases = [.. context.Host.Classes.Skip(1)];
        ISymbol? inherited = bases.SelectMany(ancestor => ancestor.GetMembers(name)).FirstOrDefault(member => context.Host.CanAccess(member) && Clashes(member, isFixed));
        if (inherited is IMethodSymbol { DeclaredAccessibility: Accessibility.Public, IsSealed: false } method
            && (method.IsAbstract || method.IsVirtual || method.IsOverride) && method.ReturnType.Is("Spingarn", returnType))
        {
            return "public override";
        }

        // What is generated for a base class in this compilation is not among its members yet.
        return inherited is not null || bases.Any(ancestor => ancestor.Attribute("ProblemAttribute") is { } marked && marked.Argument("Dimension") is not null == isFixed)
            ? "public new" : "public";
    }

    // Whether a member that has a generated method's name is more than an overload of it.
    private static bool Clashes(ISymbol member, bool isFixed) => member is not IMethodSymbol method
        || (method.Arity == 0 && (isFixed ? method.Parameters.IsEmpty : method.Parameters.Length == 1 && method.Parameters[0].Type.SpecialType == SpecialType.System_Int32));

    private static (ISymbol At, string Reason)? Obstacle(INamedTypeSymbol type, INamedTypeSymbol outermost, bool isFixed)
    {
        ISymbol? rival = GeneratedMethods.SelectMany(name => type.GetMembers(name)).FirstOrDefault(member => Clashes(member, isFixed));
        return type.IsStatic ? (type, "it is static")
            : outermost.IsFileLocal ? (outermost, "a file-local type cannot have a part in a generated file")
            : GeneratedMethods.Contains(type.Name) ? (type, "it has the name of a generated method")
            : rival is not null ? (rival, $"it already has a member '{rival.Name}', which the generator adds")
            : null;
    }

    private static bool IsDuplicate(INamedTypeSymbol type) => type.ContainingSymbol is INamespaceOrTypeSymbol container
        && !SymbolEqualityComparer.Default.Equals(type, container.GetTypeMembers(type.Name, type.Arity).FirstOrDefault(namesake => !namesake.IsFileLocal));

    private static string Declaration(INamedTypeSymbol type)
    {
        string keyword = type switch
        {
            { IsRecord: true, IsValueType: true } => "record struct",
            { IsRecord: true } => "record",
            { IsValueType: true } => "struct",
            { TypeKind: TypeKind.Interface } => "interface",
            _ => "class",
        };
        string parameters = type.TypeParameters.IsEmpty ? "" : $"<{string.Join(", ", type.TypeParameters.Select(parameter => CSharpText.Identifier(parameter.Name)))}>";
        return $"partial {keyword} {CSharpText.Identifier(type.Name)}{parameters}";
    }

    // The full name, as in Models.Lasso{T}.g.cs. File names ignore case, so a hash (FNV-1a) tells Lasso from LASSO.
    private static string FileName(INamedTypeSymbol type)
    {
        static string Part(ISymbol symbol) => symbol is INamedTypeSymbol { Arity: > 0 } generic
            ? $"{generic.Name}{{{string.Join(",", generic.TypeParameters.Select(parameter => parameter.Name))}}}"
            : symbol.Name;
        static bool HasNamesake(ISymbol symbol) => ((INamespaceOrTypeSymbol)symbol.ContainingSymbol).GetMembers().Any(other =>
            other is INamespaceOrTypeSymbol && other.Name != symbol.Name && other.Name.Equals(symbol.Name, StringComparison.OrdinalIgnoreCase));

        List<ISymbol> path = [];
        for (ISymbol outer = type; outer is not INamespaceSymbol { IsGlobalNamespace: true }; outer = outer.ContainingSymbol)
        {
            path.Insert(0, outer);
        }

        uint hash = type.FullName().Aggregate(2166136261, (sum, letter) => unchecked((sum ^ letter) * 16777619));
        string suffix = path.Any(HasNamesake) ? "-" + hash.ToString("x8", CultureInfo.InvariantCulture) : "";
        return $"{string.Join(".", path.Select(Part))}{suffix}.g.cs";
    }
}
