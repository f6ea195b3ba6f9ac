using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using static Spingarn.Tests.Storage.Saved;

namespace Spingarn.Tests.Storage;

/// <summary>A file that cannot be trusted is refused with its cause.</summary>
public sealed class RefusalTests
{
    [Theory]
    [InlineData("5.957214765100673", "5.957214765100674", "checksum does not match")]
    [InlineData("5.516778530387799", "-5.516778530387799", "checksum does not match")]
    [InlineData("\"consensus\": 0", "\"consensus\": \"-0\"", "checksum does not match")]
    [InlineData("\"double\"", "\"single\"", "checksum does not match")]
    [InlineData("\"optimality\"", "\"unboundedness\"", "checksum does not match")]
    [InlineData("\"direction\": []", "\"direction\": [0, 0, 0]", "checksum does not match")]
    [InlineData("\"optimality\"", "\"best\"", "kind is \"best\", and not one of optimality,")]
    [InlineData("\"optimality\"", "\"\\ud800\"", "not valid Unicode")]
    [InlineData("spingarn-certificate", "recipe", "its format is \"recipe\"")]
    [InlineData("\"version\": 1", "\"version\": 0", "no version 0")]
    [InlineData("\"version\": 1", "\"version\": \"1\"", "version is not a whole number")]
    [InlineData("\"version\": 1", "\"version\": 1, \"version\": 1", "version appears twice")]
    [InlineData("\"point\"", "\"epsilon\": 0, \"point\"", "terms[0].epsilon appears twice")]
    [InlineData("\"kind\"", "\"note\": 1, \"kind\"", "\"note\" is unknown")]
    [InlineData("\"point\"", "\"steps\": [], \"point\"", "\"terms[0].steps\" is unknown")]
    [InlineData("\"point\"", "\"length\": 3, \"point\"", "\"terms[0].length\" is unknown")]
    [InlineData("\"version\": 1", "\"version\": 2", "terms[0].length is missing")]
    [InlineData("\"point\"", "\"Point\"", "\"terms[0].Point\" is unknown")]
    [InlineData("\"dimension\": 3", "\"dimension\": 2", "basePoint has more entries than the dimension, 2")]
    [InlineData("\"dimension\": 3", "\"dimension\": 4", "basePoint has 3 entries, and the dimension is 4")]
    [InlineData("\"dimension\": 3", "\"dimension\": 0", "at least 1")]
    [InlineData("\"dimension\": 3", "\"dimension\": -3", "dimension is not a whole number")]
    [InlineData("\"termCount\": 2", "\"termCount\": 1", "more terms than the 1")]
    [InlineData("\"termCount\": 2", "\"termCount\": 3", "has 2 terms, and declares 3")]
    [InlineData("0.29865771630061966", "1e999", "basePoint[1] is not a number")]
    [InlineData("0.29865771630061966", "\"0.3\"", "basePoint[1] is not a number")]
    [InlineData("0.29865771630061966", "null", "basePoint[1] is not a number")]
    [InlineData("\"direction\": []", "\"direction\": null", "direction is not an array")]
    [InlineData("\"terms\": [", "\"terms\": [null,", "term 0 is not an object")]
    [InlineData("\"version\": 1,", "\"version\": 1", "not valid JSON, at line 4")]
    public void AlteredFileIsRefused(string from, string to, string cause) => AssertRefused(cause, () => Load(Edit(from, to)));

    [Theory]
    [InlineData("\"steps\": [\n        1", "\"steps\": [2", "checksum does not match")]
    [InlineData("\"steps\": [\n        1", "\"steps\": [", "checksum does not match")]
    [InlineData("\"steps\": [\n        1", "\"steps\": [1, 1", "terms[0].steps has more entries than the term's length, 1")]
    [InlineData("\"subgradient\": [\n        0,", "\"subgradient\": [", "terms[0].subgradient has 1 entries, and the dimension is 2")]
    [InlineData("\"length\": 1", "\"length\": 0", "terms[0].point has more entries than the term's length, 0")]
    [InlineData("\"length\": 1", "\"length\": 2", "terms[0].point has 1 entries, and the term's length is 2")]
    [InlineData("\"length\": 1", "\"length\": -1", "terms[0].length is not a whole number")]
    [InlineData("\"length\": 1", "\"length\": [1]", "terms[0].length is not a whole number")]
    [InlineData("\"length\": 1", "\"length\": 1, \"length\": [1]", "terms[0].length appears twice")]
    [InlineData("\"version\": 2", "\"version\": 1", "\"terms[0].length\" is unknown")]
    [InlineData("\"version\": 2", "\"version\": 3", "terms[0].coordinates is missing")]
    [InlineData("\"version\": 2", "\"version\": 4", "its version, 4, is newer than version 3")]
    public void AlteredFileOfVersion2IsRefused(string from, string to, string cause) => AssertRefused(cause, () => Load(Edit(from, to, 2)));

    [Theory]
    [InlineData("        4,", "        3,", "checksum does not match")]
    [InlineData("        4,", "        5,", "terms[0].coordinates are not whole numbers that ascend")]
    [InlineData("        4,", "        4.5,", "terms[0].coordinates are not whole numbers that ascend")]
    [InlineData("        4,", "        -4,", "terms[0].coordinates are not whole numbers that ascend")]
    [InlineData("        32", "        33", "terms[1].coordinates are not whole numbers that ascend inside the dimension, 33")]
    [InlineData("        4,", "", "terms[0].subgradient has more entries than the number of its coordinates, 1")]
    [InlineData("        32", "", "terms[1].subgradient has 1 entries, and the dimension is 33")]
    [InlineData("\"version\": 3", "\"version\": 2", "\"terms[0].coordinates\" is unknown")]
    public void AlteredFileOfVersion3IsRefused(string from, string to, string cause) => AssertRefused(cause, () => Load(Edit(from, to, 3)));

    [Theory]
    [InlineData("", "empty")]
    [InlineData("[1]", "not a JSON object")]
    [InlineData("{}", "format is missing")]
    [InlineData("x,y\n1,2", "not valid JSON, at line 1, column 1")]
    [InlineData("""{ "blocks": [{ "version": 1 }], "kind": 7, "version": 4, "format": "spingarn-certificate" }""", "version, 4, is newer")]
    [InlineData("""{ "format": "spingarn-certificate", "version": 12, binary""", "version, 12, is newer")]
    public void OtherFileIsRefused(string text, string cause) => AssertRefused(cause, () => Load(text));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 0)]
    public void EveryMissingFieldIsNamed(int version, int term)
    {
        JsonObject root = JsonNode.Parse(TextOf(version))!.AsObject();
        foreach ((JsonObject owner, string prefix) in ((JsonObject, string)[])[(root, ""), (root["terms"]![term]!.AsObject(), $"terms[{term}].")])
        {
            foreach ((string name, JsonNode? value) in owner.ToArray())
            {
                owner.Remove(name);
                AssertRefused($"the field {prefix}{name} is missing", () => Load(root.ToJsonString()));
                owner.Add(name, value);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void EveryTruncationIsCalledOne(int version) =>
        Assert.All(Enumerable.Range(1, TextOf(version).TrimEnd().Length - 1), length => AssertRefused("truncated", () => Load(TextOf(version)[..length])));

    [Theory]
    [InlineData("{}")]
    [InlineData("1")]
    [InlineData("/")]
    public void TextAfterTheEndIsRefused(string rest) => AssertRefused("not valid JSON", () => Load(Text + rest));

    [Fact]
    public void Utf16WithoutAMarkIsNamed() => AssertRefused("UTF-16 without a byte-order mark", () => Load(Encoding.Unicode.GetBytes(Text)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void NoFlippedBitGivesAnotherCertificate(int version)
    {
        string text = TextOf(version);
        for (int k = 0; k < text.Length; k++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            bytes[k] ^= (byte)(1 << (k % 8));
            Certificate? loaded = null;
            Exception? error = Record.Exception(() => loaded = Load(bytes));
            Assert.True(error is InvalidDataException || loaded == Load(text), $"Byte {k}: {error}");
        }
    }

    [Theory]
    [InlineData("\"dimension\": 3", "\"dimension\": 1677722", "beyond the limit of 16777216 numbers")]
    [InlineData("\"dimension\": 3", "\"dimension\": 1e30", "beyond the limit of 16777216 numbers")]
    [InlineData("\"termCount\": 2", "\"termCount\": 4294967298", "the limit is 1048576")]
    [InlineData("\"dimension\": 3", "\"dimension\": 1677721", "basePoint has 3 entries")]
    [InlineData("\"termCount\": 2", "\"termCount\": 1048576", "has 2 terms")]
    [InlineData("\"length\": 1", "\"length\": 1e30", "beyond the limit of 16777216 numbers", 2)]
    [InlineData("\"length\": 1", "\"length\": 5592403", "terms[0].length, 5592403, takes it beyond the limit of 16777216 numbers", 2)]
    [InlineData("\"length\": 1", "\"length\": 5592402", "terms[0].point has 1 entries", 2)]
    [InlineData("\"dimension\": 2", "\"dimension\": 3355444", "dimension 3355444 with 1 terms is beyond the limit", 2)]
    [InlineData("\"dimension\": 2", "\"dimension\": 3355443", "terms[0].length, 1, takes it beyond the limit", 2)]
    [InlineData("\"dimension\": 2", "\"dimension\": 3355442", "basePoint has 2 entries", 2)]
    [InlineData("\"termCount\": 1", "\"termCount\": 1048576", "has 1 terms", 2)]
    public void DeclaredSizeAllocatesNothing(string from, string to, string cause, int version = 1)
    {
        string text = Edit(from, to, version);
        AssertRefused(cause, () => Load(text));
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused(cause, () => Load(text));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
    }

    [Fact]
    public void ReadingStopsAtTheLimit()
    {
        using var known = new MemoryStream(new byte[1001]);
        AssertRefused("longer than the limit of 1000 bytes", () => Utf8Input.Read(known, 1000).Length);
        Assert.Equal(0, known.Position);

        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(new byte[100_000]);
        }

        packed.Position = 0;
        using var unknown = new GZipStream(packed, CompressionMode.Decompress);
        AssertRefused("longer than the limit of 1000 bytes", () => Utf8Input.Read(unknown, 1000).Length);
        Assert.Equal(0, unknown.ReadByte());
    }
}
