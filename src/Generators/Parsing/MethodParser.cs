using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads a method that is a term on the whole vector, and finds its gradient or value method.</summary>
internal static class MethodParser
{
    private enum Role
    {
        Value,
        Gradient,
        Prox,
    }

    public static FunctionModel? Parse(ParseContext context, IMethodSymbol method, AttributeData attribute, bool isSmooth)
    {
        ITypeSymbol? scalar = method.Parameters.FirstOrDefault()?.Type.SpanElement(isReadOnly: true);
        Role role = isSmooth ? Role.Value : Role.Prox;
        if (scalar is null || !Fits(method, role, scalar))
        {
            context.Report(Rules.WrongSignature, method, method.Name, Signature(role, method.Name, scalar ?? context.Scalar));
            return null;
        }

        context.UseScalar(scalar, method);
        context.Report(Rules.CalledAsWritten, method, method.Name, "it is a method on the whole vector");
        Argument? named = attribute.Argument(isSmooth ? "Gradient" : "Value");
        if (named is null && isSmooth)
        {
            context.Report(Rules.NoGradient, method, method.Name, Signature(Role.Gradient, method.Name + "Gradient", scalar));
        }

        return new(method.Name, method.Access(), MemberShape.Method)
        {
            Description = isSmooth || named is not null ? "a method" : "a projection",
            Companion = named is null ? null : Companion(context, method, named, isSmooth ? Role.Gradient : Role.Value, scalar),
        };
    }

    private static string? Companion(ParseContext context, IMethodSymbol owner, Argument named, Role role, ITypeSymbol scalar)
    {
        List<IMethodSymbol> overloads = [.. context.Find(owner, named.Value as string ?? "").OfType<IMethodSymbol>()];
        if (overloads.FirstOrDefault(candidate => Fits(candidate, role, scalar)) is { } found)
        {
            return found.Access();
        }

        if (overloads.Count == 0)
        {
            context.Report(Rules.MemberNotFound, named.Location, role.ToString(), owner.Name, "a method");
        }
        else
        {
            context.Report(Rules.WrongSignature, overloads[0], overloads[0].Name, Signature(role, overloads[0].Name, scalar));
        }

        return null;
    }

    private static bool Fits(IMethodSymbol method, Role role, ITypeSymbol scalar)
    {
        bool IsScalar(ITypeSymbol? type) => SymbolEqualityComparer.Default.Equals(type, scalar);

        ITypeSymbol[] parameters = [.. method.Parameters.Select(parameter => parameter.Type)];
        return method is { Arity: 0, RefKind: RefKind.None, IsAsync: false }
            && method.Parameters.All(parameter => parameter.RefKind == RefKind.None)
            && parameters.Length == (role == Role.Value ? 1 : role == Role.Gradient ? 2 : 3)
            && IsScalar(parameters[0].SpanElement(isReadOnly: true))
            && (role == Role.Value ? IsScalar(method.ReturnType) : method.ReturnsVoid && IsScalar(parameters[parameters.Length - 1].SpanElement(isReadOnly: false)))
            && (role != Role.Prox || IsScalar(parameters[1]));
    }

    private static string Signature(Role role, string name, ITypeSymbol? scalar)
    {
        string t = scalar?.ToDisplayString() ?? "double";
        return role switch
        {
            Role.Value => $"{t} {name}(ReadOnlySpan<{t}> x)",
            Role.Gradient => $"void {name}(ReadOnlySpan<{t}> x, Span<{t}> gradient)",
            _ => $"void {name}(ReadOnlySpan<{t}> v, {t} step, Span<{t}> result)",
        };
    }
}
