namespace Spingarn.Generators.Tests.Documentation;

/// <summary>The manual's links lead somewhere, and every page can be found.</summary>
public sealed class LinkTests
{
    [Fact]
    public void EveryRelativeLinkAndAnchorResolves()
    {
        string[] broken = [.. Page.Manual.SelectMany(page => RelativeLinks(page).Where(link => !Resolves(page, link)).Select(link => $"{page.Name}: {link}"))];

        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    [Fact]
    public void TheReadmeLinksToEveryPage()
    {
        Page readme = Page.Named("README.md");

        Assert.Equal([readme.Name], Page.Manual.Select(page => page.Name).Except(RelativeLinks(readme).Select(link => FileOf(readme, link))));
    }

    [Theory]
    [InlineData("#solvestatus", true)]
    [InlineData("tutorial.md#1-make-a-project", true)]
    [InlineData("../samples", true)]
    [InlineData("#no-such-heading", false)]
    [InlineData("tutorial.md#solvestatus", false)]
    [InlineData("README.md", false)]
    public void OnlyWhatExistsResolves(string link, bool exists) => Assert.Equal(exists, Resolves(Page.Named("docs/options.md"), link));

    private static IEnumerable<string> RelativeLinks(Page page) => page.Links.Where(link => !link.Contains(':', StringComparison.Ordinal));

    private static string FileOf(Page page, string link) => link.StartsWith('#') ? page.Name
        : Path.GetRelativePath(Checkout.Root, Path.Combine(Checkout.Root, page.Name, "..", Uri.UnescapeDataString(link.Split('#')[0]))).Replace('\\', '/');

    private static bool Resolves(Page page, string link)
    {
        string file = FileOf(page, link);
        return Path.Exists(Path.Combine(Checkout.Root, file)) && (link.Split('#') is not [_, string anchor] || new Page(file).Anchors.Contains(anchor));
    }
}
