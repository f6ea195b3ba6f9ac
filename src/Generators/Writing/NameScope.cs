namespace Spingarn.Generators.Writing;

/// <summary>Hands out names that clash with none before them.</summary>
internal sealed class NameScope(IEnumerable<string> taken)
{
    private readonly HashSet<string> used = new(taken, StringComparer.Ordinal);

    public bool Has(string name) => used.Contains(name);

    public NameScope Copy() => new(used);

    public string New(string wanted)
    {
        string name = wanted;
        while (CSharpText.IsKeyword(name) || !used.Add(name))
        {
            name += "_";
        }

        return name;
    }

    /// <summary>A local named after a member, such as <c>fitGradient</c> for <c>Fit</c>.</summary>
    public string For(string member, string suffix = "")
    {
        string stem = member.TrimStart('_');
        stem = stem.Length > 0 && char.IsLetter(stem[0]) ? char.ToLowerInvariant(stem[0]) + stem.Substring(1) : "term" + stem;
        return New(stem + suffix);
    }
}
