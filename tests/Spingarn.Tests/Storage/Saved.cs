using System.Text;

namespace Spingarn.Tests.Storage;

/// <summary>The fixtures, and saving and loading in memory.</summary>
internal static class Saved
{
    /// <summary>The text of the optimality fixture.</summary>
    public static string Text { get; } = File.ReadAllText(Fixture("optimality")).ReplaceLineEndings("\n");

    public static Certificate Example { get; } = Certificate.Load(Fixture("optimality"));

    /// <summary>The text of the fixture of version 2, whose term applies to a linear map.</summary>
    public static string MappedText { get; } = File.ReadAllText(Fixture("optimality", 2)).ReplaceLineEndings("\n");

    public static Certificate Mapped { get; } = Certificate.Load(Fixture("optimality", 2));

    public static string Fixture(string kind, int version = 1) => Path.Combine(AppContext.BaseDirectory, "Storage", "Fixtures", $"{kind}-v{version}.json");

    public static byte[] Bytes(Certificate certificate)
    {
        using var stream = new MemoryStream();
        certificate.Save(stream);
        return stream.ToArray();
    }

    public static Certificate Load(byte[] bytes) => Certificate.Load(new MemoryStream(bytes));

    public static Certificate Load(string text) => Load(Encoding.UTF8.GetBytes(text));

    public static string TextOf(int version) => version == 1 ? Text : version == 2 ? MappedText : File.ReadAllText(Fixture("optimality", version)).ReplaceLineEndings("\n");

    /// <summary>An optimality fixture's text with the first occurrence of one string replaced.</summary>
    public static string Edit(string from, string to, int version = 1)
    {
        string text = TextOf(version);
        int at = text.IndexOf(from, StringComparison.Ordinal);
        return text.Remove(at, from.Length).Insert(at, to);
    }

    public static void AssertRefused(string cause, Func<object> load) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(load).Message, StringComparison.Ordinal);
}
