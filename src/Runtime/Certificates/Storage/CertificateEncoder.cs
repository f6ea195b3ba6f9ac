using System.Collections.Immutable;
using System.Text.Json;
using static Spingarn.CertificateFormat;

namespace Spingarn;

/// <summary>Writes a certificate as JSON.</summary>
internal static class CertificateEncoder
{
    // The JSON writer holds everything in memory until it is flushed.
    private const int MostPendingBytes = 1 << 16;

    public static void Encode(Certificate certificate, Stream stream)
    {
        var shape = CertificateShape.Of(certificate, fault => new InvalidOperationException($"The certificate cannot be saved: {fault}"));
        using var json = new Utf8JsonWriter(stream, new() { Indented = true });
        json.WriteStartObject();
        json.WriteString(Field.Format, Name);
        json.WriteNumber(Field.Version, shape.Version);
        json.WriteString(Field.Kind, Kinds[(int)certificate.Kind]);
        json.WriteString(Field.Precision, Precisions[PrecisionOf(certificate)]);
        json.WriteNumber(Field.Dimension, shape.Dimension);
        json.WriteNumber(Field.TermCount, shape.TermCount);
        foreach ((string name, double value) in Figures(certificate))
        {
            json.WritePropertyName(name);
            Write(json, value);
        }

        Write(json, Vectors(certificate));
        json.WriteStartArray(Field.Terms);
        for (int i = 0; i < shape.TermCount; i++)
        {
            TermCertificate term = certificate.Terms[i];
            json.WriteStartObject();
            if (HasTermLengths(shape.Version))
            {
                json.WriteNumber(Field.Length, shape.Lengths[i]);
            }

            Write(json, Vectors(term, shape.Version));
            json.WritePropertyName(Field.Epsilon);
            Write(json, term.Epsilon);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteString(Field.Checksum, CertificateChecksum.Of(certificate, shape.Version));
        json.WriteEndObject();
        json.Flush();
        stream.Write("\n"u8);
        stream.Flush();
    }

    private static void Write(Utf8JsonWriter json, (string Name, ImmutableArray<double> Values)[] vectors)
    {
        foreach ((string name, ImmutableArray<double> values) in vectors)
        {
            json.WriteStartArray(name);
            foreach (double value in values.AsSpan())
            {
                Write(json, value);
            }

            json.WriteEndArray();
        }
    }

    private static void Write(Utf8JsonWriter json, double value)
    {
        if (SpecialNumber.Spell(value) is string text)
        {
            json.WriteStringValue(text);
        }
        else
        {
            json.WriteNumberValue(value);
        }

        if (json.BytesPending > MostPendingBytes)
        {
            json.Flush();
        }
    }
}
