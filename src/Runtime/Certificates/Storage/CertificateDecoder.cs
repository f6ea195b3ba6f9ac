using System.Collections.Immutable;
using System.Text.Json;
using static System.FormattableString;
using static Spingarn.CertificateFormat;

namespace Spingarn;

/// <summary>Reads a certificate from JSON. Fields come in any order, so it looks up the version and the sizes before the rest.</summary>
internal static class CertificateDecoder
{
    private static readonly ImmutableArray<string> TermFields = [Field.Point, Field.Subgradient, Field.ProxSubgradient, Field.Epsilon];

    private static readonly ImmutableArray<string> RootFields =
    [
        Field.Format, Field.Version, Field.Kind, Field.Precision, Field.Dimension, Field.TermCount,
        Field.Objective, Field.Stationarity, Field.Consensus, Field.Epsilon, Field.Rounding,
        Field.BasePoint, Field.Direction, Field.Solution, Field.Steps, Field.Terms, Field.Checksum,
    ];

    public static Certificate Decode(ReadOnlySpan<byte> utf8)
    {
        try
        {
            RequireKnownVersion(utf8);
            long dimension = Find(utf8, Field.Dimension).Count(Field.Dimension), termCount = Find(utf8, Field.TermCount).Count(Field.TermCount);
            return RefuteSize(dimension, termCount) is string fault ? throw Refusal(fault) : ReadRoot(utf8, (int)dimension, (int)termCount);
        }
        catch (JsonException error)
        {
            throw Refusal(Invariant($"it is not valid JSON, at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}."), error);
        }
    }

    private static void RequireKnownVersion(ReadOnlySpan<byte> utf8)
    {
        string format = Find(utf8, Field.Format).Text(Field.Format);
        if (format != Name)
        {
            throw Refusal($"its format is {JsonCursor.Quote(format)}, and not \"{Name}\".");
        }

        long version = Find(utf8, Field.Version).Count(Field.Version);
        if (version != CertificateFormat.Version)
        {
            throw Refusal(version < 1 ? "there is no version 0."
                : Invariant($"its version, {version}, is newer than version {CertificateFormat.Version}, which this release reads. Update Spingarn."));
        }
    }

    private static JsonCursor Open(ReadOnlySpan<byte> utf8)
    {
        var json = new JsonCursor(utf8);
        json.Next();
        json.Expect(JsonTokenType.StartObject, "it", "a JSON object");
        return json;
    }

    private static JsonCursor Find(ReadOnlySpan<byte> utf8, string wanted)
    {
        JsonCursor json = Open(utf8);
        while ((json.NextField() ?? throw FieldSet.Missing(wanted)) != wanted)
        {
            json.Skip();
        }

        return json;
    }

    private static Certificate ReadRoot(ReadOnlySpan<byte> utf8, int dimension, int termCount)
    {
        JsonCursor json = Open(utf8);
        var fields = new FieldSet(RootFields);
        var certificate = new Certificate();
        while (json.NextField() is string name)
        {
            certificate = fields.Take(name) switch
            {
                Field.Kind => certificate with { Kind = (CertificateKind)json.Choice(name, Kinds) },
                Field.Precision => certificate with { IsSinglePrecision = json.Choice(name, Precisions) == 1 },
                Field.Objective => certificate with { Objective = json.Number(name) },
                Field.Stationarity => certificate with { Stationarity = json.Number(name) },
                Field.Rounding => certificate with { Rounding = json.Number(name) },
                Field.Consensus => certificate with { Consensus = json.Number(name) },
                Field.Epsilon => certificate with { Epsilon = json.Number(name) },
                Field.BasePoint => certificate with { BasePoint = json.Vector(name, dimension) },
                Field.Direction => certificate with { Direction = json.Vector(name, dimension) },
                Field.Solution => certificate with { Solution = json.Vector(name, dimension) },
                Field.Steps => certificate with { Steps = json.Vector(name, dimension) },
                Field.Terms => certificate with { Terms = ReadTerms(ref json, dimension, termCount) },
                _ => certificate,
            };

            // This passes over the fields that are looked up on their own, and does nothing after the others.
            json.Skip();
        }

        json.Finish();
        fields.RequireComplete();
        string checksum = Find(utf8, Field.Checksum).Text(Field.Checksum);
        string? fault = RefuteShape(certificate, dimension, termCount)
            ?? (checksum.Equals(CertificateChecksum.Of(certificate), StringComparison.OrdinalIgnoreCase) ? null
                : "its checksum does not match its values, so it was altered or damaged.");
        return fault is null ? certificate : throw Refusal(fault);
    }

    private static ImmutableArray<TermCertificate> ReadTerms(ref JsonCursor json, int dimension, int termCount)
    {
        json.Expect(JsonTokenType.StartArray, Field.Terms, "an array");
        ImmutableArray<TermCertificate>.Builder terms = ImmutableArray.CreateBuilder<TermCertificate>();
        while (json.Next() != JsonTokenType.EndArray)
        {
            terms.Add(terms.Count < termCount ? ReadTerm(ref json, terms.Count, dimension)
                : throw Refusal(Invariant($"it has more terms than the {termCount} that it declares.")));
        }

        return terms.DrainToImmutable();
    }

    private static TermCertificate ReadTerm(ref JsonCursor json, int index, int dimension)
    {
        json.Expect(JsonTokenType.StartObject, Invariant($"term {index}"), "an object");
        var fields = new FieldSet(TermFields, TermPrefix(index));
        var term = new TermCertificate();
        while (json.NextField() is string name)
        {
            string path = fields.Take(name);
            term = name switch
            {
                Field.Point => term with { Point = json.Vector(path, dimension) },
                Field.Subgradient => term with { Subgradient = json.Vector(path, dimension) },
                Field.ProxSubgradient => term with { ProxSubgradient = json.Vector(path, dimension) },
                _ => term with { Epsilon = json.Number(path) },
            };
        }

        fields.RequireComplete();
        return term;
    }
}
