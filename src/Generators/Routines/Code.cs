using System.Runtime.CompilerServices;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Routines;

/// <summary>
/// C# with variables in it, written as an interpolated string. The variables stay objects until they are printed, so
/// no piece of code can read one unnoticed.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Code(int literalLength = 0, int formattedCount = 0)
{
    private readonly List<object> parts = new(Math.Min(literalLength, formattedCount + 1) + formattedCount);

    /// <summary>The variables, once for each time that they occur.</summary>
    public IEnumerable<Variable> Reads => parts.OfType<Variable>();

    /// <summary>The same without the parentheses that <see cref="InParentheses"/> added.</summary>
    public Code Bare => Inner ?? this;

    /// <summary>The text with a short name for each local, to judge its shape and length.</summary>
    public string Outline => Print(variable => variable.Literal ?? variable.Name ?? "t00");

    private Code? Inner { get; init; }

    public static Code Join(IEnumerable<Code> items, string separator = ", ") =>
        items.Aggregate((Code?)null, (list, item) => list is null ? item : (Code)$"{list}{separator}{item}") ?? new();

    public static Code List(IEnumerable<Variable> items) => Join(items.Select(item => (Code)$"{item}"));

    public void AppendLiteral(string text) => AppendFormatted(text);

    public void AppendFormatted(string text)
    {
        if (parts.LastOrDefault() is string last)
        {
            parts[parts.Count - 1] = last + text;
        }
        else if (text.Length > 0)
        {
            parts.Add(text);
        }
    }

    public void AppendFormatted(int number) => AppendFormatted(CSharpText.Number(number));

    public void AppendFormatted(Variable variable) => parts.Add(variable);

    public void AppendFormatted(Code code) => code.CopyTo(this, (variable, _) => AppendFormatted(variable));

    public Code InParentheses()
    {
        var wrapped = new Code { Inner = this };
        wrapped.AppendLiteral("(");
        wrapped.AppendFormatted(this);
        wrapped.AppendLiteral(")");
        return wrapped;
    }

    public Code Map(Func<Variable, Variable> replace)
    {
        var result = new Code();
        CopyTo(result, (variable, _) => result.AppendFormatted(replace(variable)));
        return result;
    }

    /// <summary>Puts an expression in the place of a variable, in parentheses where it could bind otherwise.</summary>
    public Code Replace(Variable old, Code value)
    {
        var result = new Code();
        CopyTo(result, (variable, position) =>
        {
            if (variable != old)
            {
                result.AppendFormatted(variable);
                return;
            }

            // Among arguments, a "<" could open a list of type arguments.
            bool isSafe = parts.Count == 1 || IsAssigned(position) || value.IsPrimary() || (IsArgument(position) && !value.Outline.Contains("<"));
            result.AppendFormatted(isSafe ? value : value.InParentheses());
        });
        return result;
    }

    public string Print(Func<Variable, string> name) => string.Concat(parts.Select(part => part as string ?? name((Variable)part)));

    public override string ToString() => throw new InvalidOperationException("Code becomes text only by being printed.");

    private void CopyTo(Code target, Action<Variable, int> copyVariable)
    {
        for (int k = 0; k < parts.Count; k++)
        {
            if (parts[k] is string text)
            {
                target.AppendFormatted(text);
            }
            else
            {
                copyVariable((Variable)parts[k], k);
            }
        }
    }

    private bool IsAssigned(int position) => position == parts.Count - 1 && parts[position - 1] is string before
        && (before.EndsWith(" = ", StringComparison.Ordinal) || before.EndsWith(" += ", StringComparison.Ordinal));

    private bool IsArgument(int position) =>
        parts.ElementAtOrDefault(position - 1) is string before && before.TrimEnd().LastOrDefault() is '(' or '[' or ','
        && parts.ElementAtOrDefault(position + 1) is string after && after[0] is ')' or ']' or ',';

    // A name, followed only by member accesses, calls and indices.
    private bool IsPrimary()
    {
        string text = Outline;
        int depth = 0;
        foreach (char letter in text)
        {
            depth += letter switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 };
            if (letter is '"' or '\'' || (letter == ' ' && depth == 0))
            {
                return false;
            }
        }

        return char.IsLetter(text[0]);
    }
}
