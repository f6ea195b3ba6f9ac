using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Benchmarks.QuadraticPrograms;

/// <summary>A quadratic program of any size as Spingarn takes it, with both matrices sparse.</summary>
[Problem]
internal sealed partial class SparseProgram
{
    [Smooth] public required Quadratic<double> Cost { get; init; }

    [Prox(Of = nameof(A))] public required Box<double> Limits { get; init; }

    public required ILinearMap<double> A { get; init; }

    /// <summary>P in the form that Spingarn takes.</summary>
    public static Matrix<double> HessianOf(QuadraticProgram program) => CreateMatrix.SparseOfIndexed<double>(program.Dimension, program.Dimension, program.P.Entries);

    public static SparseProgram Of(QuadraticProgram program, Matrix<double>? hessian = null) => new()
    {
        Cost = new(hessian ?? HessianOf(program), program.Q),
        Limits = new(program.Lower, program.Upper),
        A = LinearMap.Sparse<double>(program.A.Rows, program.Dimension, program.A.Entries),
    };
}
