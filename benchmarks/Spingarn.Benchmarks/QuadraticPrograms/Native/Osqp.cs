using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Spingarn.Benchmarks.QuadraticPrograms.Native;

/// <summary>One solver of OSQP 1.0, built for doubles and 32-bit indices, with which it is fastest.</summary>
internal sealed unsafe class Osqp : IDisposable
{
    private readonly NativeArena arena = new();
    private readonly int dimension;
    private readonly Handle* solver;
    private readonly delegate* unmanaged[SuppressGCTransition]<Handle*, double*, double*, double*, int> update;
    private readonly delegate* unmanaged<Handle*, int> solve;
    private readonly delegate* unmanaged<Handle*, int> cleanup;

    public Osqp(PeerLibrary library, QuadraticProgram program, OsqpSettings settings)
    {
        dimension = program.Dimension;
        update = (delegate* unmanaged[SuppressGCTransition]<Handle*, double*, double*, double*, int>)library.Export("osqp_update_data_vec");
        solve = (delegate* unmanaged<Handle*, int>)library.Export("osqp_solve");
        cleanup = (delegate* unmanaged<Handle*, int>)library.Export("osqp_cleanup");
        var setup = (delegate* unmanaged<Handle**, Columns*, double*, Columns*, double*, double*, int, int, Settings*, int>)library.Export("osqp_setup");

        Settings* native = Translate(library, settings);
        Columns p = Compress(program.P with { Entries = [.. program.P.Entries.Where(entry => entry.Row <= entry.Column)] }), a = Compress(program.A);
        double* q = arena.Copy(program.Q), lower = arena.CopyBounds(program.Lower), upper = arena.CopyBounds(program.Upper);
        Handle* created;
        long start = Stopwatch.GetTimestamp();
        int error = setup(&created, &p, q, &a, lower, upper, program.A.Rows, dimension, native);
        SetUpTime = Stopwatch.GetElapsedTime(start);
        solver = error == 0 ? created : throw new InvalidOperationException($"OSQP's set-up failed with code {error}.");
    }

    public enum Outcome
    {
        Solved = 1,
        SolvedInaccurately,
        Infeasible,
        InfeasibleInaccurately,
        Unbounded,
        UnboundedInaccurately,
        IterationLimit,
        TimeLimit,
        NotConvex,
        Interrupted,
        Unsolved,
    }

    /// <summary>OSQP's own part, without the conversion of the matrices.</summary>
    public TimeSpan SetUpTime { get; }

    public ReadOnlySpan<double> X => new(*solver->Solution, dimension);

    public int Iterations => solver->Info->Iterations;

    public static string Name(PeerLibrary library) => $"OSQP {Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)library.Export("osqp_version"))())}";

    /// <summary>Null leaves a vector as it is.</summary>
    public bool Update(double* q, double* lower, double* upper) => update(solver, q, lower, upper) == 0;

    public Outcome Solve() => solve(solver) == 0 ? solver->Info->Status : Outcome.Unsolved;

    public void Dispose()
    {
        _ = cleanup(solver);
        arena.Dispose();
    }

    private Settings* Translate(PeerLibrary library, OsqpSettings settings)
    {
        Settings* native = arena.Zeros<Settings>();
        ((delegate* unmanaged<Settings*, void>)library.Export("osqp_set_default_settings"))(native);

        // OSQP does not say how it was built, but in any other layout its defaults land elsewhere.
        var defaults = new OsqpSettings(0, 0);
        if (native->Rho != defaults.Rho || native->Alpha != defaults.Alpha || native->MaxIterations != defaults.MaxIterations)
        {
            throw new NotSupportedException("This is not OSQP 1.0 with doubles and 32-bit indices.");
        }

        native->Verbose = 0;
        native->WarmStart = settings.WarmStart ? 1 : 0;
        native->ScalingPasses = settings.ScalingPasses;
        native->Polish = settings.Polish ? 1 : 0;
        (native->Rho, native->Alpha) = (settings.Rho, settings.Alpha);
        (native->AdaptsRho, native->RhoInterval) = (settings.RhoInterval > 0 ? 1 : 0, settings.RhoInterval);
        native->MaxIterations = settings.MaxIterations;
        (native->AbsoluteTolerance, native->RelativeTolerance) = (settings.AbsoluteTolerance, settings.RelativeTolerance);
        native->InfeasibilityTolerance = native->UnboundednessTolerance = settings.InfeasibilityTolerance;
        (native->TestInterval, native->TestsGap) = (settings.TestInterval, settings.TestsGap ? 1 : 0);
        return native;
    }

    private Columns Compress(SparseEntries matrix)
    {
        (int Row, int Column, double Value)[] sorted = [.. matrix.Entries.OrderBy(entry => (entry.Column, entry.Row))];
        int* starts = arena.Zeros<int>(matrix.Columns + 1);
        for (int c = 0, k = 0; c < matrix.Columns; starts[++c] = k)
        {
            while (k < sorted.Length && sorted[k].Column == c)
            {
                k++;
            }
        }

        return new(
            matrix.Rows, matrix.Columns, (nint)starts, (nint)arena.Copy(sorted.Select(entry => entry.Row)), (nint)arena.Copy(sorted.Select(entry => entry.Value)),
            sorted.Length, Triplets: -1, IsOwned: 0);
    }

    private readonly record struct Columns(int RowCount, int ColumnCount, nint Starts, nint Rows, nint Values, int Capacity, int Triplets, int IsOwned);

    [StructLayout(LayoutKind.Explicit)]
    private struct Handle
    {
        [FieldOffset(8)] public double** Solution;
        [FieldOffset(16)] public Report* Info;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Report
    {
        [FieldOffset(32)] public Outcome Status;
        [FieldOffset(80)] public int Iterations;
    }

    // Larger than OSQP's in any build, so that a wrong one is refused without harm.
    [StructLayout(LayoutKind.Explicit, Size = 512)]
    private struct Settings
    {
        [FieldOffset(12)] public int Verbose;
        [FieldOffset(20)] public int WarmStart;
        [FieldOffset(24)] public int ScalingPasses;
        [FieldOffset(28)] public int Polish;
        [FieldOffset(32)] public double Rho;
        [FieldOffset(56)] public double Alpha;
        [FieldOffset(84)] public int AdaptsRho;
        [FieldOffset(88)] public int RhoInterval;
        [FieldOffset(112)] public int MaxIterations;
        [FieldOffset(120)] public double AbsoluteTolerance;
        [FieldOffset(128)] public double RelativeTolerance;
        [FieldOffset(136)] public double InfeasibilityTolerance;
        [FieldOffset(144)] public double UnboundednessTolerance;
        [FieldOffset(156)] public int TestInterval;
        [FieldOffset(160)] public int TestsGap;
    }
}
