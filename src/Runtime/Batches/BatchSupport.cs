using System.ComponentModel;
using System.Runtime.Intrinsics;

namespace Spingarn.CompilerServices;

/// <summary>What generated code calls for batches.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class BatchSupport
{
    /// <summary>A batch solver on the widest vectors that the machine has.</summary>
    public static BatchSolver<T> Create<TProblem, T>(
        Func<TProblem> create, Action<TProblem, int> load, Func<TProblem, ProblemKernel<T>> kernelOf)
        where TProblem : class
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(create);
        ArgumentNullException.ThrowIfNull(load);
        ArgumentNullException.ThrowIfNull(kernelOf);
        BatchProblem<T> Make()
        {
            TProblem problem = create()
                ?? throw new InvalidOperationException("CreateBatchSolver: create returned null; it must return a new problem.");
            return new(problem, kernelOf(problem), instance => load(problem, instance));
        }

        return Vector512.IsHardwareAccelerated ? new BatchLoop<T, Lanes512<T>>(Make(), Make)
            : Vector256.IsHardwareAccelerated ? new BatchLoop<T, Lanes256<T>>(Make(), Make)
            : Vector128.IsHardwareAccelerated ? new BatchLoop<T, Lanes128<T>>(Make(), Make)
            : new BatchLoop<T, Lanes1<T>>(Make(), Make);
    }

    /// <summary>An f's part of the objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Smooth<T>(ISmoothFunction<T> f, ReadOnlySpan<T> x, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T> => f.Value(x, scratch);

    /// <summary>A φ's part of the objective, which for a constraint is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Penalty<T>(IProxFunction<T> phi, ReadOnlySpan<T> x, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T> => phi.IsConstraint ? 0 : phi.Value(x, scratch);
}
