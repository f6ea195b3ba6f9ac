namespace Spingarn.Mpi;

/// <summary>The checker's report, as rank 0 sends it to the others.</summary>
internal static class ReportMessage
{
    public static byte[] Of(CertificateReport report) => Message.Of(writer =>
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

    public static CertificateReport Read(BinaryReader reader)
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
