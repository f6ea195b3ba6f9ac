using System.Text.RegularExpressions;

namespace Spingarn.Generators.Tests.Documentation;

/// <summary>A fenced block of a page.</summary>
/// <param name="Line">The line of its opening fence, from 1.</param>
/// <param name="Heading">The last heading before it.</param>
/// <param name="Language">What follows the opening fence.</param>
/// <param name="Text">What is between the fences.</param>
/// <param name="Comments">The one-line HTML comments directly before it.</param>
internal sealed record Block(int Line, string Heading, string Language, string Text, IReadOnlyList<string> Comments)
{
    public bool IsCSharp => Language is "csharp" or "cs" or "c#";
}

/// <summary>The blocks, anchors and links of a Markdown file.</summary>
internal sealed partial class Page
{
    /// <summary>The README and every page under docs.</summary>
    public static readonly IReadOnlyList<Page> Manual =
    [
        new("README.md"),
        .. Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Checkout.Root, file).Replace('\\', '/')).Order(StringComparer.Ordinal).Select(name => new Page(name)),
    ];

    private readonly List<Block> blocks = [];
    private readonly HashSet<string> anchors = [];
    private readonly List<string> links = [];

    /// <summary>Reads a file, by its path from the root of the checkout.</summary>
    public Page(string name)
    {
        Name = name;
        string[] lines = Checkout.Read(name).ReplaceLineEndings("\n").Split('\n');
        string heading = "";
        List<string> comments = [];
        for (int k = 0; k < lines.Length; k++)
        {
            if (Comment().Match(lines[k]) is { Success: true } comment)
            {
                comments.Add(comment.Groups[1].Value);
                continue;
            }

            if (Fence().Match(lines[k]) is { Success: true } fence)
            {
                int end = Array.FindIndex(lines, k + 1, line => line.Trim() == fence.Groups[1].Value);
                Assert.True(end > 0, $"{name}:{k + 1}: the block is not closed.");
                blocks.Add(new(k + 1, heading, fence.Groups[2].Value.ToLowerInvariant(), string.Concat(lines[(k + 1)..end].Select(line => line + "\n")), comments));
                k = end;
            }
            else if (Heading().Match(lines[k]) is { Success: true } title)
            {
                heading = title.Groups[1].Value;
                AddAnchor(heading);
            }
            else if (!lines[k].StartsWith("    ", StringComparison.Ordinal))
            {
                links.AddRange(Link().Matches(InlineCode().Replace(lines[k], "")).Select(link => link.Groups["target"].Value));
            }

            comments = [];
        }
    }

    public string Name { get; }

    public IReadOnlyList<Block> Blocks => blocks;

    public IReadOnlySet<string> Anchors => anchors;

    /// <summary>The targets of its links and images, as written.</summary>
    public IReadOnlyList<string> Links => links;

    public static Page Named(string name) => Manual.Single(page => page.Name == name);

    // GitHub's rule: lower case, no punctuation, hyphens for spaces, and a number after a repeat.
    private void AddAnchor(string heading)
    {
        string anchor = Punctuation().Replace(heading.ToLowerInvariant(), "").Replace(' ', '-');
        int repeats = 0;
        while (!anchors.Add(repeats == 0 ? anchor : $"{anchor}-{repeats}"))
        {
            repeats++;
        }
    }

    [GeneratedRegex(@"^\s*<!--\s*(.*?)\s*-->\s*$")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^\s*(`{3,}|~{3,})\s*(\S*)")]
    private static partial Regex Fence();

    [GeneratedRegex(@"^#{1,6} +(.*?)\s*$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"\]\((?<target>[^)\s]+)|^\[[^\]]+\]: +(?<target>\S+)|\b(?:src|href)=""(?<target>[^""]+)")]
    private static partial Regex Link();

    [GeneratedRegex("`[^`]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
