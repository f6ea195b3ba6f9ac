using static Spingarn.Tests.Storage.Saved;

namespace Spingarn.Tests.Storage;

/// <summary>Saving refuses what loading would, and a failure destroys nothing.</summary>
public sealed class SaveTests : IDisposable
{
    private static readonly Dictionary<string, Func<Certificate>> Malformed = new()
    {
        ["its dimension is 0"] = () => new(),
        ["no known kind"] = () => Example with { Kind = (CertificateKind)7 },
        ["steps has 1 entries"] = () => Example with { Steps = [1] },
        ["term 0 is null"] = () => Example with { Terms = [null!] },
        ["term 1 is null"] = () => Mapped with { Terms = [Mapped.Terms[0], null!] },
        ["terms[0].subgradient has 2 entries, and the dimension is 3"] = () => Example with { Terms = [new() { Point = [1, 2], Subgradient = [1, 2] }] },
        ["terms[0].proxSubgradient has 2 entries, and the dimension is 3"] = () => Example with { Terms = [new() { Point = [1, 2, 3], ProxSubgradient = [1, 2] }] },
        ["terms[0].steps has 3 entries, and the term's length is 2"] = () => Example with { Terms = [new() { Point = [1, 2], Steps = [1, 2, 3] }] },
        ["terms[1863].length, 3000, takes it beyond the limit"] = () => new() { BasePoint = [0], Terms = [.. Enumerable.Repeat(new TermCertificate { Point = [.. new double[3000]] }, 3000)] },
        ["beyond the limit"] = () => new() { BasePoint = [.. new double[3000]], Terms = [.. Enumerable.Repeat(new TermCertificate(), 3000)] },
    };

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public static TheoryData<string> Causes => [.. Malformed.Keys];

    private string Target => Path.Combine(folder.FullName, "certificate.json");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Causes))]
    public void MalformedCertificateWritesNothing(string cause)
    {
        using var stream = new MemoryStream();
        Assert.Contains(cause, Assert.Throws<InvalidOperationException>(() => Malformed[cause]().Save(stream)).Message, StringComparison.Ordinal);
        Assert.Equal(0, stream.Length);

        Example.Save(Target);
        Assert.Throws<InvalidOperationException>(() => Malformed[cause]().Save(Target));
        AssertHoldsOnlyTheExample();
    }

    [Fact]
    public void LongerFileIsReplaced()
    {
        File.WriteAllText(Target, Text + Text);
        Example.Save(Target);
        AssertHoldsOnlyTheExample();
    }

    [Fact]
    public void FailureHalfwayKeepsTheOldFile()
    {
        Example.Save(Target);
        Assert.Throws<IOException>(() => AtomicFile.Write(Target, stream =>
        {
            stream.Write(new byte[10_000]);
            throw new IOException("The disk is full.");
        }));
        AssertHoldsOnlyTheExample();
    }

    [Fact]
    public void FailedMoveLeavesNothingBehind()
    {
        Directory.CreateDirectory(Target);
        Assert.True(Record.Exception(() => Example.Save(Target)) is IOException or UnauthorizedAccessException);
        Assert.Empty(folder.GetFiles());
    }

    [Fact]
    public void LinkAndPermissionsSurvive()
    {
        // Windows has no such permissions, and a link there needs a privilege.
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            File.WriteAllText(Target, "old");
            File.SetUnixFileMode(Target, ownerOnly);
            Example.Save(File.CreateSymbolicLink(Path.Combine(folder.FullName, "link"), "certificate.json").FullName);
            Assert.Equal((Example, ownerOnly), (Certificate.Load(Target), File.GetUnixFileMode(Target)));
        }
    }

    private void AssertHoldsOnlyTheExample()
    {
        Assert.Equal(Example, Certificate.Load(Target));
        Assert.Single(folder.GetFileSystemInfos());
    }
}
