using System.Buffers.Binary;
using System.Collections.Immutable;
using System.Security.Cryptography;

namespace Spingarn;

/// <summary>SHA-256 over a certificate's values as little-endian 64-bit words, so that the layout of the text does not count.</summary>
internal static class CertificateChecksum
{
    public static string Of(Certificate certificate, int version)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Span<byte> block = stackalloc byte[1024];
        int used = 0;
        foreach (long word in Words(certificate, version))
        {
            BinaryPrimitives.WriteInt64LittleEndian(block[used..], word);
            used = (used + sizeof(long)) % block.Length;
            if (used == 0)
            {
                hash.AppendData(block);
            }
        }

        hash.AppendData(block[..used]);
        return Convert.ToHexString(hash.GetHashAndReset()).ToLowerInvariant();
    }

    private static IEnumerable<long> Words(Certificate certificate, int version)
    {
        ImmutableArray<TermCertificate> terms = certificate.Terms.IsDefault ? [] : certificate.Terms;
        long[] header = [version, (long)certificate.Kind, CertificateFormat.PrecisionOf(certificate), certificate.BasePoint.Length, terms.Length];
        return header
            .Concat(CertificateFormat.Figures(certificate).Select(figure => BitConverter.DoubleToInt64Bits(figure.Value)))
            .Concat(Words(CertificateFormat.Vectors(certificate)))
            .Concat(terms.SelectMany(term => Words(CertificateFormat.Vectors(term, version)).Append(BitConverter.DoubleToInt64Bits(term.Epsilon))));
    }

    private static IEnumerable<long> Words((string Name, ImmutableArray<double> Values)[] vectors)
    {
        foreach ((_, ImmutableArray<double> values) in vectors)
        {
            int length = values.AsSpan().Length;
            yield return length;
            for (int j = 0; j < length; j++)
            {
                yield return BitConverter.DoubleToInt64Bits(values[j]);
            }
        }
    }
}
