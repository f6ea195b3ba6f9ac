using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Spingarn.Generators.Semantics;

/// <summary>How the operations of a method's body are written.</summary>
internal static class Operations
{
    private const int LongestExcerpt = 48;
    private const int LongestLine = 100;

    /// <summary>The operator in C#, or null if it has none or may skip its right operand.</summary>
    public static string? Token(this BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => "+",
        BinaryOperatorKind.Subtract => "-",
        BinaryOperatorKind.Multiply => "*",
        BinaryOperatorKind.Divide => "/",
        BinaryOperatorKind.Remainder => "%",
        BinaryOperatorKind.LeftShift => "<<",
        BinaryOperatorKind.RightShift => ">>",
        BinaryOperatorKind.UnsignedRightShift => ">>>",
        BinaryOperatorKind.And => "&",
        BinaryOperatorKind.Or => "|",
        BinaryOperatorKind.ExclusiveOr => "^",
        BinaryOperatorKind.Equals => "==",
        BinaryOperatorKind.NotEquals => "!=",
        BinaryOperatorKind.LessThan => "<",
        BinaryOperatorKind.LessThanOrEqual => "<=",
        BinaryOperatorKind.GreaterThan => ">",
        BinaryOperatorKind.GreaterThanOrEqual => ">=",
        _ => null,
    };

    /// <summary>The user's text on one short line, for a message.</summary>
    public static string Excerpt(this IOperation operation) => OneLine(operation.Syntax.ToString(), LongestExcerpt);

    /// <summary>A statement on one line, without the statements inside it, for a comment.</summary>
    public static string SourceLine(this IOperation statement)
    {
        // The first part of a for is on the loop's line.
        SyntaxNode syntax = statement.Syntax is not StatementSyntax && statement.Syntax.Parent is ForStatementSyntax loop ? loop : statement.Syntax;
        SyntaxNode? inner = syntax.ChildNodes().FirstOrDefault(child => child is StatementSyntax or SwitchSectionSyntax);
        string text = syntax.ToString();
        return OneLine(inner is null ? text : text.Substring(0, inner.SpanStart - syntax.SpanStart), LongestLine);
    }

    public static bool IsConditional(this IMethodSymbol method) => Conditions(method).Any();

    /// <summary>Whether the compiler leaves a call out, arguments and all: by <c>[Conditional]</c>, or for want of a partial body.</summary>
    public static bool IsOmitted(this IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method is { IsPartialDefinition: true, PartialImplementationPart: null, ReturnsVoid: true })
        {
            return method.DeclaringSyntaxReferences.All(reference => reference.GetSyntax() is MethodDeclarationSyntax declaration
                && !declaration.Modifiers.Any(modifier => SyntaxFacts.IsAccessibilityModifier(modifier.Kind())));
        }

        return method.IsConditional() && !Conditions(method).Any(symbol => IsDefined(symbol, call.Syntax.SyntaxTree));
    }

    private static IEnumerable<string> Conditions(IMethodSymbol method) => method.Overridden().Prepend(method)
        .SelectMany(declaration => declaration.GetAttributes())
        .Where(attribute => attribute.AttributeClass.Is("System.Diagnostics", "ConditionalAttribute"))
        .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value).OfType<string>();

    private static bool IsDefined(string symbol, SyntaxTree file)
    {
        bool isDefined = file.Options.PreprocessorSymbolNames.Contains(symbol);
        foreach (SyntaxTrivia trivia in file.GetRoot().GetLeadingTrivia())
        {
            isDefined = trivia.GetStructure() switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define when define.Name.ValueText == symbol => true,
                UndefDirectiveTriviaSyntax { IsActive: true } undefine when undefine.Name.ValueText == symbol => false,
                _ => isDefined,
            };
        }

        return isDefined;
    }

    private static string OneLine(string source, int longest)
    {
        string text = string.Join(" ", source.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length <= longest ? text : text.Substring(0, longest - (char.IsLowSurrogate(text[longest - 1]) ? 2 : 1)) + "…";
    }
}
