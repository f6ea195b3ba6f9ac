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

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnyBitsOfAnyKindAndPrecisionSurvive(bool mapped)
    {
        Gen<double> number = Gen.OneOf(Gen.Int[0, Awkward.Length - 1].Select(k => Awkward[k]), Gen.Long.Select(BitConverter.Int64BitsToDouble));
        Gen<ImmutableArray<double>> Vector(int length) => number.Array[length].Select(values => values.ToImmutableArray());
        Gen<ImmutableArray<double>> Optional(int length) => Gen.OneOf(Vector(length), Vector(0));
        Gen<Certificate> certificates = Gen.Int[1, 40].SelectMany(n =>
        {
            Gen<ImmutableArray<double>> vector = Vector(n);
            Gen<TermCertificate> term = mapped
                ? Gen.Int[0, 2 * n].SelectMany(length => Gen.Select(Optional(length).Array[3], Optional(n), number, (v, u, e) =>
                    new TermCertificate { Point = v[0], Subgradient = u, ProxSubgradient = v[1], Steps = v[2], Epsilon = e }))
                : Gen.Select(vector.Array[3], number, (v, e) => new TermCertificate { Point = v[0], Subgradient = v[1], ProxSubgradient = v[2], Epsilon = e });
            return Gen.Select(Gen.Enum<CertificateKind>(), Gen.Bool, vector.Array[4], number.Array[5], term.Array[0, 3], (kind, single, v, figures, terms) => new Certificate
            {
                Kind = kind,
                IsSinglePrecision = single,
                BasePoint = v[0],
                Direction = v[1],
                Solution = v[2],
                Steps = mapped ? [] : v[3],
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

    [Theory]
    [InlineData(3, 3, 0, 1)]
    [InlineData(0, 3, 0, 1)]
    [InlineData(0, 0, 0, 1)]
    [InlineData(3, 3, 3, 2)]
    [InlineData(0, 0, 1, 2)]
    [InlineData(2, 2, 0, 2)]
    [InlineData(0, 4, 0, 2)]
    public void TheOldestVersionThatFitsIsWritten(int point, int proxSubgradient, int steps, int version)
    {
        TermCertificate term = new() { Point = [.. new double[point]], ProxSubgradient = [.. new double[proxSubgradient]], Steps = [.. new double[steps]] };
        Certificate certificate = Saved.Example with { Kind = CertificateKind.Infeasibility, Terms = [Saved.Example.Terms[0], term] };
        byte[] bytes = Saved.Bytes(certificate);
        Assert.Equal(version, (int)JsonNode.Parse(bytes)!["version"]!);
        Assert.Equal(certificate, Saved.Load(bytes));
    }

    [Fact]
    public void StepsOfATermCountInEquality() => Assert.NotEqual(new TermCertificate { Steps = [0.0] }, new TermCertificate { Steps = [-0.0] });

    [Fact]
    public void CoordinatesOfATermCountInEquality() => Assert.NotEqual(new TermCertificate { Coordinates = [0] }, new TermCertificate { Coordinates = [1] });

    [Fact]
    public void EveryPropertyHasAField()
    {
        JsonNode root = JsonNode.Parse(Saved.Bytes(Saved.Load(Saved.TextOf(3))))!;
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
        Assert.All([Saved.Example, Saved.Mapped, Unusual], certificate => Assert.Equal(certificate, Saved.Load(Reverse(JsonNode.Parse(Saved.Bytes(certificate))!).ToJsonString())));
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
