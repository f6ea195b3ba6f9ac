using System.Text;

namespace Spingarn.Generators.Writing;

/// <summary>Writes indented lines, with the same line ends on every system.</summary>
internal sealed class CodeWriter
{
    private const int LongestList = 140;

    private readonly StringBuilder text = new();
    private int depth;
    private bool wantsGap;
    private bool isAtStart = true;

    public void Line(string line)
    {
        text.Append(wantsGap && !isAtStart ? "\n" : "").Append(' ', line.Length > 0 ? 4 * depth : 0).Append(line).Append('\n');
        (wantsGap, isAtStart) = (false, false);
    }

    /// <summary>Asks for an empty line, unless a brace comes before or after it.</summary>
    public void Gap() => wantsGap = true;

    /// <summary>Starts a paragraph with a comment.</summary>
    public void Comment(string comment)
    {
        Gap();
        Line("// " + comment);
    }

    /// <summary>Writes a statement of several parts, each on a line of its own if together they would be long.</summary>
    public void List(string opening, IReadOnlyList<string> parts, string separator, string closing)
    {
        string whole = opening + string.Join(separator, parts) + closing;
        if (whole.Length <= LongestList || parts.Count == 1)
        {
            Line(whole);
            return;
        }

        Line(opening.TrimEnd());
        Indented(() =>
        {
            for (int k = 0; k < parts.Count; k++)
            {
                Line(parts[k] + (k == parts.Count - 1 ? closing : separator.TrimEnd()));
            }
        });
    }

    public void Open(string header)
    {
        Line(header);
        Line("{");
        depth++;
        isAtStart = true;
    }

    public void Close()
    {
        depth--;
        wantsGap = false;
        Line("}");
    }

    public void Block(string header, Action body)
    {
        Open(header);
        body();
        Close();
    }

    public void Indented(Action body)
    {
        depth++;
        body();
        depth--;
    }

    public override string ToString() => text.ToString();
}
