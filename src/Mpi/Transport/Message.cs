using System.Runtime.InteropServices;

namespace Spingarn.Mpi;

/// <summary>Writes and reads what ranks tell each other outside the iterations.</summary>
internal static class Message
{
    public static byte[] Of(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static void WriteVector<T>(this BinaryWriter writer, ReadOnlySpan<T> vector)
        where T : unmanaged => writer.Write(MemoryMarshal.AsBytes(vector));

    public static T[] ReadVector<T>(this BinaryReader reader, int length)
        where T : unmanaged
    {
        var vector = new T[length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(vector.AsSpan()));
        return vector;
    }
}
