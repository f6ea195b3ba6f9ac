using System.Text;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Reads a bounded amount of text, in the encoding that its byte-order mark names, as UTF-8 without a mark.</summary>
internal static class Utf8Input
{
    // The mark of UTF-32 begins with that of UTF-16.
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode];

    public static ReadOnlySpan<byte> Read(Stream stream, int mostBytes)
    {
        ArraySegment<byte> bytes = ReadBytes(stream, mostBytes);
        foreach (Encoding encoding in Marked)
        {
            if (bytes.AsSpan().StartsWith(encoding.Preamble))
            {
                bytes = bytes[encoding.Preamble.Length..];
                return encoding is UTF8Encoding ? bytes.AsSpan() : Encoding.Convert(encoding, Encoding.UTF8, bytes.Array!, bytes.Offset, bytes.Count);
            }
        }

        return bytes is [0, not 0, 0, ..] or [not 0, 0, not 0, 0, ..]
            ? throw CertificateFormat.Refusal("it looks like UTF-16 without a byte-order mark. Save it as UTF-8.")
            : bytes.AsSpan();
    }

    private static ArraySegment<byte> ReadBytes(Stream stream, int mostBytes)
    {
        long known = stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;
        RequireAtMost(known, mostBytes);
        using var memory = new MemoryStream((int)known);
        Span<byte> block = stackalloc byte[4096];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            RequireAtMost(memory.Length + count, mostBytes);
            memory.Write(block[..count]);
        }

        return new(memory.GetBuffer(), 0, (int)memory.Length);
    }

    private static void RequireAtMost(long length, int mostBytes)
    {
        if (length > mostBytes)
        {
            throw CertificateFormat.Refusal(Invariant($"it is longer than the limit of {mostBytes} bytes."));
        }
    }
}
