using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Benchmarks.QuadraticPrograms;

/// <summary>A quadratic program of any size as Spingarn takes it, with both matrices sparse.</summary>
[Problem]
internal sealed partial class SparseProgram
{
    [Smooth] public required Quadratic<double> Cost { get; init; }

    [Prox(Of = nameof(A))] public required Box<double> Limits { get; init; }

    public required ILinearMap<double> A { get; init; }

    public static SparseProgram Of(QuadraticProgram program) => new()
    {
        Cost = new(CreateMatrix.SparseOfIndexed<double>(program.Dimension, program.Dimension, program.P.Entries), program.Q),
        Limits = new(program.Lower, program.Upper),
        A = LinearMap.Sparse<double>(program.A.Rows, program.Dimension, program.A.Entries),
    };
}
