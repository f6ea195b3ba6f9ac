namespace Spingarn.Generators.Lowering;

/// <summary>
/// What the end of a loop or of a method reveals about its beginning. A pass assumes that nothing changes and nothing
/// depends on x, except as recorded here; a pass that learns anything is thrown away. Facts only accumulate, so the passes end.
/// </summary>
internal sealed class Facts
{
    private readonly HashSet<(string Subject, Fact Fact)> known = [];
    private readonly Dictionary<string, Compound> shapes = [];
    private readonly Dictionary<string, Region> regions = [];

    /// <summary>Whether the present pass has learned something.</summary>
    public bool HaveGrown { get; set; }

    /// <summary>The names that copied lambdas and queries declare.</summary>
    public IEnumerable<string> QuotedNames => known.Where(entry => entry.Fact == Fact.IsQuotedName).Select(entry => entry.Subject);

    public bool Has(string subject, Fact fact) => known.Contains((subject, fact));

    public void Learn(string subject, Fact fact) => HaveGrown |= known.Add((subject, fact));

    /// <summary>A value with the parts into which a loop must take a variable apart, if it must.</summary>
    public Compound? ShapeOf(string subject) => shapes.TryGetValue(subject, out Compound shape) ? shape : null;

    public void LearnShape(string subject, Compound shape)
    {
        HaveGrown |= !shapes.ContainsKey(subject);
        shapes[subject] = shape;
    }

    /// <summary>The memory that is allocated at a place in the code.</summary>
    public Region RegionAt(string site)
    {
        if (!regions.TryGetValue(site, out Region region))
        {
            regions[site] = region = new();
        }

        return region.Root;
    }

    public void LearnActive(Region region)
    {
        HaveGrown |= !region.IsActive;
        region.IsActive = true;
    }

    public void LearnEscape(Region region)
    {
        HaveGrown |= !region.Escapes;
        region.Escapes = true;
    }

    /// <summary>Records that one variable may refer to either region.</summary>
    public void LearnAlias(Region one, Region other)
    {
        if (one != other)
        {
            one.IsActive |= other.IsActive;
            one.Escapes |= other.Escapes;
            other.Parent = one;
            HaveGrown = true;
        }
    }
}

internal enum Fact
{
    /// <summary>A loop changes the variable.</summary>
    Changes,

    /// <summary>A loop makes the variable depend on x.</summary>
    IsActive,

    /// <summary>A loop's condition assigns or declares something.</summary>
    TestHasEffect,

    /// <summary>A call that does not depend on x must be made as it is written.</summary>
    CannotBeInlined,

    /// <summary>A copied lambda or query declares the name.</summary>
    IsQuotedName,
}

/// <summary>x, or scratch arrays that one variable may refer to.</summary>
internal sealed class Region
{
    public bool IsInput { get; init; }

    /// <summary>Whether it may hold something that depends on x.</summary>
    public bool IsActive { get; set; }

    /// <summary>Whether code that is not inlined needs it, so that it must be a real array.</summary>
    public bool Escapes { get; set; }

    /// <summary>The region that it has been merged into.</summary>
    public Region? Parent { get; set; }

    public Region Root => Parent?.Root ?? this;
}
