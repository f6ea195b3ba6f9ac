using System.Collections.Immutable;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using CsCheck;

namespace Spingarn.Tests.Storage;

/// <summary>What is saved loads bit for bit, however the text was laid out on the way.</summary>
public sealed class RoundTripTests
{
    private static readonly double[] Awkward =
    [
        0, -0.0, double.Epsilon, -double.Epsilon, 2.2250738585072009e-308, double.MaxValue, double.MinValue, 0.1f, float.Epsilon, 1e23,
        double.PositiveInfinity, double.NegativeInfinity, double.NaN, BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_0000), BitConverter.Int64BitsToDouble(0x7FF0_0000_0000_0001),
    ];

    private static readonly Certificate Unusual = Saved.Example with { BasePoint = [.. Awkward], Solution = default, Steps = [], Terms = default, Objective = -0.0 };

    [Fact]
    public void AnyBitsOfAnyKindAndPrecisionSurvive()
    {
        Gen<double> number = Gen.OneOf(Gen.Int[0, Awkward.Length - 1].Select(k => Awkward[k]), Gen.Long.Select(BitConverter.Int64BitsToDouble));
        Gen<Certificate> certificates = Gen.Int[1, 40].SelectMany(n =>
        {
            Gen<ImmutableArray<double>> vector = number.Array[n].Select(values => values.ToImmutableArray());
            Gen<TermCertificate> term = Gen.Select(vector.Array[3], number, (v, e) => new TermCertificate { Point = v[0], Subgradient = v[1], ProxSubgradient = v[2], Epsilon = e });
            return Gen.Select(Gen.Enum<CertificateKind>(), Gen.Bool, vector.Array[4], number.Array[5], term.Array[0, 3], (kind, single, v, figures, terms) => new Certificate
            {
                Kind = kind,
                IsSinglePrecision = single,
                BasePoint = v[0],
                Direction = v[1],
                Solution = v[2],
                Steps = v[3],
                Terms = [.. terms],
                Objective = figures[0],
                Stationarity = figures[1],
                Consensus = figures[2],
                Epsilon = figures[3],
                Rounding = figures[4],
            });
        });
        certificates.Sample(certificate => Assert.Equal(certificate, Saved.Load(Saved.Bytes(certificate))), iter: 300);
    }

    [Fact]
    public void EveryPropertyHasAField()
    {
        JsonNode root = JsonNode.Parse(Saved.Bytes(Saved.Example))!;
        Assert.All(typeof(Certificate).GetProperties().Where(property => property.CanWrite), property => Assert.Contains(
            property.Name == nameof(Certificate.IsSinglePrecision) ? "precision" : property.Name, root.AsObject().Select(field => field.Key), StringComparer.OrdinalIgnoreCase));
        Assert.All(typeof(TermCertificate).GetProperties().Where(property => property.CanWrite), property => Assert.Contains(
            property.Name, root["terms"]![0]!.AsObject().Select(field => field.Key), StringComparer.OrdinalIgnoreCase));
    }

    [Fact]
    public void LargeCertificatePassesThroughStreamsThatCannotSeek()
    {
        var certificate = new Certificate { BasePoint = [.. Enumerable.Range(0, 20_000).Select(j => Math.Sin(j))] };
        using var memory = new MemoryStream();
        using (var packer = new GZipStream(memory, CompressionLevel.Fastest, leaveOpen: true))
        {
            certificate.Save(packer);
            Assert.True(packer.CanWrite);
        }

        memory.Position = 0;
        using var unpacker = new GZipStream(memory, CompressionMode.Decompress);
        Assert.Equal(certificate, Certificate.Load(unpacker));
        Assert.True(unpacker.CanRead);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void ByteOrderMarkAndCrLfChangeNothing(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal(Saved.Example, Saved.Load([.. encoding.Preamble, .. encoding.GetBytes(Saved.Text.ReplaceLineEndings("\r\n"))]));
    }

    [Fact]
    public void LayoutAndOrderOfKeysChangeNothing()
    {
        static JsonNode Reverse(JsonNode node) => node switch
        {
            JsonObject fields => new JsonObject(fields.Reverse().Select(field => KeyValuePair.Create(field.Key, (JsonNode?)Reverse(field.Value!)))),
            JsonArray items => new JsonArray([.. items.Select(item => Reverse(item!))]),
            _ => node.DeepClone(),
        };
        Assert.All([Saved.Example, Unusual], certificate => Assert.Equal(certificate, Saved.Load(Reverse(JsonNode.Parse(Saved.Bytes(certificate))!).ToJsonString())));
    }

    [Theory]
    [InlineData("E-08", "e-8")]
    [InlineData("\"consensus\": 0", "\"consensus\":\t0.0")]
    [InlineData("\"dimension\": 3", "\"dimension\": 3.0")]
    [InlineData("\"kind\"", "\"\\u006bind\"")]
    public void SpellingChangesNothing(string from, string to) => Assert.Equal(Saved.Example, Saved.Load(Saved.Edit(from, to)));

    [Theory]
    [InlineData("sv-SE")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void CultureChangesNothing(string name)
    {
        byte[] expected = Saved.Bytes(Unusual);
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(name);
        try
        {
            Assert.Equal(expected, Saved.Bytes(Unusual));
            Assert.Equal(Unusual, Saved.Load(expected));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
