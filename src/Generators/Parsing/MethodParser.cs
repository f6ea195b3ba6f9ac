using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Differentiation;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads a method that is a term, and finds or derives its gradient or value method.</summary>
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
        ITypeSymbol? first = method.Parameters.FirstOrDefault()?.Type;
        bool isFormula = first.IsReal();
        ITypeSymbol? scalar = isFormula ? first : first?.SpanElement(isReadOnly: true);
        Role role = isSmooth ? Role.Value : Role.Prox;
        if (scalar is null || !Fits(method, new(role, scalar, isFormula)))
        {
            context.Report(Rules.WrongSignature, method, method.Name, Signature(new(role, scalar ?? context.Scalar, isFormula), method.Name));
            return null;
        }

        context.UseScalar(scalar, method);
        Argument? named = attribute.Argument(isSmooth ? "Gradient" : "Value");
        var wanted = new Form(isSmooth ? Role.Gradient : Role.Value, scalar, isFormula);
        IMethodSymbol? companion = named is null ? null : Companion(context, method, named, wanted);
        var function = new FunctionModel(method.Name, method.Access(), MemberShape.Method)
        {
            Description = isSmooth || named is not null ? "a method" : "a projection",
            Companion = companion?.Access(),
            Type = $"global::Spingarn.I{(isSmooth ? "Smooth" : "Prox")}Function<{scalar.ToDisplayString()}>",
        };
        function = named is null && isSmooth && !context.HasFailed ? Derive(context, method, function, wanted) : function;
        if (isFormula)
        {
            return FormulaParser.Parse(context, function, method, companion, isSmooth);
        }

        context.Report(Rules.CalledAsWritten, method, method.Name, "it is a method on the whole vector");
        return function;
    }

    private static FunctionModel Derive(ParseContext context, IMethodSymbol method, FunctionModel function, Form gradient)
    {
        string name = context.Host.NewName("Derived" + method.Name + "Gradient");
        Derivation derivation = Differentiator.Derive(context.Host, method, name);
        if (derivation.Derivative is null)
        {
            context.ReportWithin(method, Rules.NoGradient, derivation.FaultLocation, method.Name, derivation.Fault!, Signature(gradient, method.Name + "Gradient"));
        }

        return function with { Companion = "problem." + name, Derivative = derivation.Derivative };
    }

    private static IMethodSymbol? Companion(ParseContext context, IMethodSymbol owner, Argument named, Form form)
    {
        List<IMethodSymbol> overloads = [.. context.Host.Find(owner, named.Value as string ?? "").OfType<IMethodSymbol>()];
        if (overloads.FirstOrDefault(candidate => Fits(candidate, form)) is { } found)
        {
            return found;
        }

        if (overloads.Count == 0)
        {
            context.Report(Rules.MemberNotFound, named.Location, form.Role.ToString(), owner.Name, "a method");
        }
        else
        {
            context.Report(Rules.WrongSignature, overloads[0], overloads[0].Name, Signature(form, overloads[0].Name));
        }

        return null;
    }

    private static bool Fits(IMethodSymbol method, Form form)
    {
        bool IsScalar(ITypeSymbol? type) => SymbolEqualityComparer.Default.Equals(type, form.Scalar);

        (Role role, ITypeSymbol[] parameters) = (form.Role, [.. method.Parameters.Select(parameter => parameter.Type)]);
        int reals = role == Role.Prox ? 2 : 1;
        return method is { Arity: 0, RefKind: RefKind.None, IsAsync: false }
            && method.Parameters.All(parameter => parameter.RefKind == RefKind.None)
            && (form.IsFormula
                ? IsScalar(method.ReturnType) && parameters.Take(reals).Count(IsScalar) == reals
                    && (parameters.Length == reals || (parameters.Length == reals + 1 && parameters[reals].SpecialType == SpecialType.System_Int32))
                : parameters.Length == (role == Role.Value ? 1 : role == Role.Gradient ? 2 : 3)
                    && IsScalar(parameters[0].SpanElement(isReadOnly: true))
                    && (role == Role.Value ? IsScalar(method.ReturnType) : method.ReturnsVoid && IsScalar(parameters[parameters.Length - 1].SpanElement(isReadOnly: false)))
                    && (role != Role.Prox || IsScalar(parameters[1])));
    }

    private static string Signature(Form form, string name)
    {
        string t = form.Scalar?.ToDisplayString() ?? "double";
        return (form.Role, form.IsFormula) switch
        {
            (Role.Prox, true) => $"{t} {name}({t} v, {t} step[, int i])",
            (_, true) => $"{t} {name}({t} x[, int i])",
            (Role.Value, _) => $"{t} {name}(ReadOnlySpan<{t}> x)",
            (Role.Gradient, _) => $"void {name}(ReadOnlySpan<{t}> x, Span<{t}> gradient)",
            _ => $"void {name}(ReadOnlySpan<{t}> v, {t} step, Span<{t}> result)",
        };
    }

    /// <summary>The signature that a method should have.</summary>
    private sealed record Form(Role Role, ITypeSymbol? Scalar, bool IsFormula);
}
