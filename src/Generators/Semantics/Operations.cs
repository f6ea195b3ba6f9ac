using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Spingarn.Generators.Semantics;

/// <summary>How the operations of a method's body are written.</summary>
internal static class Operations
{
    private const int LongestExcerpt = 48;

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

    /// <summary>The user's text on one short line, for a message or a comment.</summary>
    public static string Excerpt(this IOperation operation)
    {
        string text = string.Join(" ", operation.Syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return text.Length <= LongestExcerpt ? text : text.Substring(0, LongestExcerpt - (char.IsLowSurrogate(text[LongestExcerpt - 1]) ? 2 : 1)) + "…";
    }
}
