using System.Collections.Immutable;
using System.Text.Json;
using static System.FormattableString;
using static Spingarn.CertificateFormat;

namespace Spingarn;

/// <summary>Reads a certificate from JSON. Fields come in any order, so it looks up the version and the sizes before the rest.</summary>
internal static class CertificateDecoder
{
    private static readonly ImmutableArray<string> FirstTermFields = [Field.Point, Field.Subgradient, Field.ProxSubgradient, Field.Epsilon];

    private static readonly ImmutableArray<string> TermFields = [.. FirstTermFields, Field.Length, Field.Steps];

    private static readonly ImmutableArray<string> SlicedTermFields = [.. TermFields, Field.Coordinates];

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
            int version = ReadVersion(utf8);
            long dimension = Find(utf8, Field.Dimension).Count(Field.Dimension), termCount = Find(utf8, Field.TermCount).Count(Field.TermCount);
            return ReadRoot(utf8, new CertificateShape(version, dimension, termCount, fault => Refusal(fault)));
        }
        catch (JsonException error)
        {
            throw Refusal(Invariant($"it is not valid JSON, at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}."), error);
        }
    }

    private static int ReadVersion(ReadOnlySpan<byte> utf8)
    {
        string format = Find(utf8, Field.Format).Text(Field.Format);
        if (format != Name)
        {
            throw Refusal($"its format is {JsonCursor.Quote(format)}, and not \"{Name}\".");
        }

        long version = Find(utf8, Field.Version).Count(Field.Version);
        return version is >= 1 and <= NewestVersion ? (int)version : throw Refusal(version < 1 ? "there is no version 0."
            : Invariant($"its version, {version}, is newer than version {NewestVersion}, which this release reads. Update Spingarn."));
    }

    private static JsonCursor Open(ReadOnlySpan<byte> utf8)
    {
        var json = new JsonCursor(utf8);
        json.Next();
        json.Expect(JsonTokenType.StartObject, "it", "a JSON object");
        return json;
    }

    private static JsonCursor Find(ReadOnlySpan<byte> utf8, string wanted) => Find(Open(utf8), wanted, "");

    /// <summary>Looks ahead from the start of an object. The cursor is a copy, so the caller's stays where it is.</summary>
    private static JsonCursor Find(JsonCursor json, string wanted, string prefix)
    {
        while ((json.NextField() ?? throw FieldSet.Missing(prefix + wanted)) != wanted)
        {
            json.Skip();
        }

        return json;
    }

    private static Certificate ReadRoot(ReadOnlySpan<byte> utf8, CertificateShape shape)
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
                Field.BasePoint => certificate with { BasePoint = json.Vector(name, shape.RootSize) },
                Field.Direction => certificate with { Direction = json.Vector(name, shape.RootSize) },
                Field.Solution => certificate with { Solution = json.Vector(name, shape.RootSize) },
                Field.Steps => certificate with { Steps = json.Vector(name, shape.RootSize) },
                Field.Terms => certificate with { Terms = ReadTerms(ref json, shape) },
                _ => certificate,
            };

            // This passes over the fields that are looked up on their own, and does nothing after the others.
            json.Skip();
        }

        json.Finish();
        fields.RequireComplete();
        string checksum = Find(utf8, Field.Checksum).Text(Field.Checksum);
        shape.Require(certificate);
        return checksum.Equals(CertificateChecksum.Of(certificate, shape.Version), StringComparison.OrdinalIgnoreCase) ? certificate
            : throw Refusal("its checksum does not match its values, so it was altered or damaged.");
    }

    private static ImmutableArray<TermCertificate> ReadTerms(ref JsonCursor json, CertificateShape shape)
    {
        json.Expect(JsonTokenType.StartArray, Field.Terms, "an array");
        ImmutableArray<TermCertificate>.Builder terms = ImmutableArray.CreateBuilder<TermCertificate>();
        while (json.Next() != JsonTokenType.EndArray)
        {
            terms.Add(terms.Count < shape.TermCount ? ReadTerm(ref json, terms.Count, shape)
                : throw Refusal(Invariant($"it has more terms than the {shape.TermCount} that it declares.")));
        }

        return terms.DrainToImmutable();
    }

    private static TermCertificate ReadTerm(ref JsonCursor json, int index, CertificateShape shape)
    {
        json.Expect(JsonTokenType.StartObject, Invariant($"term {index}"), "an object");
        string prefix = TermPrefix(index);
        if (HasTermLengths(shape.Version))
        {
            shape.DeclareLength(Find(json, Field.Length, prefix).Count(prefix + Field.Length));
        }

        var term = new TermCertificate();
        if (HasCoordinates(shape.Version))
        {
            // What is no coordinate becomes one that the shape refuses.
            ImmutableArray<double> listed = Find(json, Field.Coordinates, prefix).Vector(prefix + Field.Coordinates, shape.RootSize);
            term = term with { Coordinates = ImmutableArray.CreateRange(listed, j => double.IsInteger(j) && !double.IsNegative(j) ? int.CreateSaturating(j) : -1) };
            shape.DeclareCoordinates(listed.Length);
        }

        var fields = new FieldSet(HasCoordinates(shape.Version) ? SlicedTermFields : HasTermLengths(shape.Version) ? TermFields : FirstTermFields, prefix);
        while (json.NextField() is string name)
        {
            string path = fields.Take(name);
            term = name switch
            {
                Field.Point => term with { Point = json.Vector(path, shape.SizeOf(index, name)) },
                Field.Subgradient => term with { Subgradient = json.Vector(path, shape.SizeOf(index, name)) },
                Field.ProxSubgradient => term with { ProxSubgradient = json.Vector(path, shape.SizeOf(index, name)) },
                Field.Steps => term with { Steps = json.Vector(path, shape.SizeOf(index, name)) },
                Field.Epsilon => term with { Epsilon = json.Number(path) },
                _ => term,
            };
            json.Skip();
        }

        fields.RequireComplete();
        return term;
    }
}
