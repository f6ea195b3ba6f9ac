using System.Runtime.InteropServices;
using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>
/// DAQP 0.9 in double, at its default primal tolerance of 1e-6. It reads each step's vectors where they lie, redoes only
/// what depends on them, and is not asked for multipliers.
/// </summary>
internal sealed unsafe class DaqpStepSolver : IStepSolver
{
    private const int UpdateLinear = 4;
    private const int UpdateBounds = 8;
    private const int TryUnconstrained = 64;
    private const int Optimal = 1;

    // The workspace is DAQP's to read, and this is several times its size.
    private const int WorkspaceBytes = 4096;

    private readonly NativeArena arena = new();
    private readonly PeerLibrary library;
    private readonly bool isWarm;
    private readonly int dimension;
    private readonly int mask;
    private readonly Data* steps;
    private readonly Result* result;
    private readonly void* workspace;

    // A solve takes about a microsecond, of which telling the garbage collector of each call would be a visible part.
    private readonly delegate* unmanaged[SuppressGCTransition]<void*, void> deactivate;
    private readonly delegate* unmanaged[SuppressGCTransition]<void*, void> reset;
    private readonly delegate* unmanaged[SuppressGCTransition]<int, void*, Data*, int> update;
    private readonly delegate* unmanaged[SuppressGCTransition]<Result*, void*, void> solve;

    public DaqpStepSolver(PeerLibrary library, Controller controller, bool isWarm, bool triesUnconstrained)
    {
        (this.library, this.isWarm, dimension) = (library, isWarm, controller.Dimension);
        mask = UpdateLinear | UpdateBounds | (triesUnconstrained ? TryUnconstrained : 0);
        Settings = $"unconstrained minimizer {(triesUnconstrained ? "tried first" : "not tried first")}{(controller.HasSimpleBounds ? ", simple bounds" : "")}";
        deactivate = (delegate* unmanaged[SuppressGCTransition]<void*, void>)library.Export("daqp_deactivate_constraints");
        reset = (delegate* unmanaged[SuppressGCTransition]<void*, void>)library.Export("reset_daqp_workspace");
        update = (delegate* unmanaged[SuppressGCTransition]<int, void*, Data*, int>)library.Export("daqp_update_ldp");
        solve = (delegate* unmanaged[SuppressGCTransition]<Result*, void*, void>)library.Export("daqp_solve");

        var p = (nint)arena.Copy(controller.P.ToRows().SelectMany(row => row));
        var g = (nint)arena.Copy(controller.G.ToRows().SelectMany(row => row));
        int simple = controller.HasSimpleBounds ? dimension : 0;
        steps = arena.Copy(controller.Steps.Select(step => new Data(
            dimension, step.A.Rows, simple, p, (nint)arena.Copy(step.Q), g, (nint)arena.CopyBounds(step.Upper), (nint)arena.CopyBounds(step.Lower))));
        result = arena.Zeros<Result>();
        result->X = arena.Zeros<double>(dimension);
        workspace = arena.Zeros<byte>(WorkspaceBytes);
        int flag = ((delegate* unmanaged<Data*, void*, double*, int>)library.Export("setup_daqp"))(steps, workspace, null);
        if (flag < 0)
        {
            throw new InvalidOperationException($"DAQP's set-up failed with code {flag}.");
        }
    }

    public string Name => $"DAQP {library.VersionFrom("CMakeCache.txt", "CMAKE_PROJECT_VERSION:STATIC=")}";

    public string Settings { get; }

    public ReadOnlySpan<double> X => new(result->X, dimension);

    public bool Solve(int step)
    {
        if (!isWarm)
        {
            deactivate(workspace);
            reset(workspace);
        }

        if (update(mask, workspace, steps + step) < 0)
        {
            return false;
        }

        solve(result, workspace);
        return result->Flag == Optimal;
    }

    public void Dispose()
    {
        ((delegate* unmanaged<void*, void>)library.Export("free_daqp_workspace"))(workspace);
        ((delegate* unmanaged<void*, void>)library.Export("free_daqp_ldp"))(workspace);
        arena.Dispose();
    }

    private readonly record struct Data(
        int Dimension, int Rows, int SimpleRows, nint P, nint Q, nint G, nint Upper, nint Lower, nint Kinds = 0, nint Breaks = 0, int Levels = 0, int Type = 0);

    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct Result
    {
        [FieldOffset(0)] public double* X;
        [FieldOffset(32)] public int Flag;
    }
}
