namespace Spingarn.Benchmarks.QuadraticPrograms.MarosMeszaros;

/// <summary>A problem as it is stored: zero-based triplets, both triangles of P, and null for no bound.</summary>
internal sealed record ProblemFile(
    int N, int M, ProblemFile.Triplets P, double[] Q, double R, ProblemFile.Triplets A, double?[] Lower, double?[] Upper, double Optimum)
{
    public QuadraticProgram ToProgram() => new(
        new(N, N, P.ToEntries()),
        Q,
        new(M, N, A.ToEntries()),
        [.. Lower.Select(bound => bound ?? double.NegativeInfinity)],
        [.. Upper.Select(bound => bound ?? double.PositiveInfinity)])
    {
        Constant = R,
        Optimum = Optimum,
    };

    public sealed record Triplets(int[] Row, int[] Column, double[] Value)
    {
        public (int Row, int Column, double Value)[] ToEntries() => [.. Row.Zip(Column, Value)];
    }
}
