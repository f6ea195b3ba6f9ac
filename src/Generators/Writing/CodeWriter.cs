using System.Text;

namespace Spingarn.Generators.Writing;

/// <summary>Writes indented lines, with the same line ends on every system.</summary>
internal sealed class CodeWriter
{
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
