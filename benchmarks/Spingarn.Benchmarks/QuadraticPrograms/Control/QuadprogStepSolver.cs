using MathNet.Numerics.LinearAlgebra;
using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>
/// The Fortran of R's quadprog, called without R and given the inverse of P's Cholesky factor. It minimizes x′Px/2 − d′x over
/// A′x ≥ b, so q, G and h are negated beforehand. It has no warm start and no two-sided bounds.
/// </summary>
internal sealed unsafe class QuadprogStepSolver : IStepSolver
{
    private readonly NativeArena arena = new();
    private readonly PeerLibrary library;
    private readonly nint routine;
    private readonly int dimension;
    private readonly int rows;
    private readonly int height;
    private readonly double* inverseFactor;
    private readonly double* basis;
    private readonly double* normals;
    private readonly int* pattern;
    private readonly double* linears;
    private readonly double* bounds;
    private readonly double* linear;
    private readonly double* x;
    private readonly double* multipliers;
    private readonly int* active;
    private readonly int* counts;
    private readonly double* work;
    private bool isBasisSpent = true;

    /// <summary>With <paramref name="isCompact"/>, it calls the routine that takes only the nonzero entries of G.</summary>
    public QuadprogStepSolver(PeerLibrary library, Controller controller, bool isCompact)
    {
        (this.library, dimension, rows) = (library, controller.Dimension, controller.G.Rows);
        Settings = isCompact ? "qpgen1_" : "qpgen2_";
        routine = library.Export(Settings);
        inverseFactor = arena.Copy(CreateMatrix.DenseOfRowArrays(controller.P.ToRows()).Cholesky().Factor.Transpose().Inverse().UpperTriangle().ToColumnMajorArray());

        double[][] g = controller.G.ToRows();
        int[][] columns = [.. g.Select(row => Enumerable.Range(0, dimension).Where(c => !isCompact || row[c] != 0).ToArray())];
        height = columns.Max(row => row.Length);
        normals = arena.Copy(g.Zip(columns, (row, kept) => Pad(kept.Select(c => -row[c]))).SelectMany(row => row));
        pattern = isCompact ? arena.Copy(columns.SelectMany(kept => Pad(kept.Select(c => c + 1)).Prepend(kept.Length))) : null;
        linears = arena.Copy(controller.Steps.SelectMany(step => step.Q).Select(value => -value));
        bounds = arena.Copy(controller.Steps.SelectMany(step => step.Upper).Select(value => -value));

        int rank = Math.Min(dimension, rows);
        basis = arena.Zeros<double>(dimension * dimension);
        linear = arena.Zeros<double>(dimension);
        x = arena.Zeros<double>(dimension);
        multipliers = arena.Zeros<double>(rows);
        active = arena.Zeros<int>(rows);
        counts = arena.Zeros<int>(2);
        work = arena.Zeros<double>((2 * dimension) + (rank * (rank + 5) / 2) + (2 * rows) + 1);

        IEnumerable<T> Pad<T>(IEnumerable<T> values)
            where T : struct => values.Concat(new T[height]).Take(height);
    }

    public string Name => $"quadprog {library.VersionFrom("../DESCRIPTION", "Version:")}";

    public string Settings { get; }

    public ReadOnlySpan<double> X => new(x, dimension);

    public bool Solve(int step)
    {
        // It overwrites d, and rotates the factor in place whenever a row becomes active.
        int n = dimension, m = rows, leading = height, equalities = 0, activeCount = 0, status = 1;
        new Span<double>(linears + (step * n), n).CopyTo(new(linear, n));
        if (isBasisSpent)
        {
            new Span<double>(inverseFactor, n * n).CopyTo(new(basis, n * n));
        }

        // Going in, a status of 1 says that the factor is given.
        double objective;
        double* b = bounds + (step * m);
        if (pattern is null)
        {
            ((delegate* unmanaged[SuppressGCTransition]<double*, double*, int*, int*, double*, double*, double*, double*, double*, int*, int*, int*, int*, int*, int*, double*, int*, void>)routine)(
                basis, linear, &n, &n, x, multipliers, &objective, normals, b, &leading, &m, &equalities, active, &activeCount, counts, work, &status);
        }
        else
        {
            ((delegate* unmanaged[SuppressGCTransition]<double*, double*, int*, int*, double*, double*, double*, double*, int*, double*, int*, int*, int*, int*, int*, int*, double*, int*, void>)routine)(
                basis, linear, &n, &n, x, multipliers, &objective, normals, pattern, b, &leading, &m, &equalities, active, &activeCount, counts, work, &status);
        }

        isBasisSpent = counts[0] > 1;
        return status == 0;
    }

    public void Dispose() => arena.Dispose();
}
