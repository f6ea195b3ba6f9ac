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

    public static byte[] Of(CertificateReport report) => Of(writer =>
    {
        writer.Write((int)report.Kind);
        writer.Write(report.Reason ?? "");
        writer.WriteVector<double>([report.Objective, report.ConstraintViolation, report.Stationarity, report.Consensus, report.Epsilon, report.LowerBound ?? double.NaN]);
        writer.Write(report.TakenOnTrust.Count);
        foreach (string claim in report.TakenOnTrust)
        {
            writer.Write(claim);
        }
    });

    public static CertificateReport ReadReport(this BinaryReader reader)
    {
        (var kind, string reason, double[] figures) = ((CertificateKind)reader.ReadInt32(), reader.ReadString(), reader.ReadVector<double>(6));
        return new(kind)
        {
            Reason = reason.Length > 0 ? reason : null,
            Objective = figures[0],
            ConstraintViolation = figures[1],
            Stationarity = figures[2],
            Consensus = figures[3],
            Epsilon = figures[4],
            LowerBound = double.IsNaN(figures[5]) ? null : figures[5],
            TakenOnTrust = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())],
        };
    }
}
