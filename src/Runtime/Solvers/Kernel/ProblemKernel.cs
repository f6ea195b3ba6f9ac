using System.ComponentModel;
using System.Runtime.Intrinsics;

namespace Spingarn.CompilerServices;

/// <summary>
/// What the generator writes for a problem: where its terms are, and the loop of Algorithm 5 over them. Stopping,
/// acceleration and certificates stay in the runtime. A kernel holds no state of a solve.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ProblemKernel<T> : ITermSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>For a translated formula: inlined into the loop, and optimized from its first call if it is too long for that.</summary>
    public const MethodImplOptions Inlined = MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization;

    /// <summary>For the methods that hold a loop: even the first solve runs optimized code.</summary>
    protected const MethodImplOptions Hot = LaneLoop.Hot;

    /// <summary>Records the sizes.</summary>
    /// <param name="dimension">The length of x.</param>
    /// <param name="buffers">How many spare vectors the loops need.</param>
    /// <param name="descends">Whether <see cref="Descend"/> is there.</param>
    protected ProblemKernel(int dimension, int buffers, bool descends)
    {
        Scalar.RequireSupported<T>();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        Dimension = dimension;
        Buffers = buffers;
        Descends = descends;
    }

    internal int Dimension { get; }

    internal int Buffers { get; }

    internal bool Descends { get; }

    /// <summary>Whether the generator wrote it.</summary>
    internal virtual bool IsGenerated => true;

    /// <summary>Whether it has <see cref="StepTerms"/> in the place of <see cref="Iterate"/>.</summary>
    public virtual bool StepsTerms => false;

    /// <summary>A solver on the widest vectors that the machine has and the dimension can use.</summary>
    public Solver<T> CreateSolver()
    {
        long bytes = (long)Dimension * Unsafe.SizeOf<T>();
        return Vector512.IsHardwareAccelerated && bytes > 32 ? new SolveLoop<T, Lanes512<T>>(this)
            : Vector256.IsHardwareAccelerated && bytes > 16 ? new SolveLoop<T, Lanes256<T>>(this)
            : Vector128.IsHardwareAccelerated ? new SolveLoop<T, Lanes128<T>>(this)
            : new SolveLoop<T, Lanes1<T>>(this);
    }

    /// <summary>The same problem at run time.</summary>
    public Problem<T> Describe() => new(Dimension, this);

    void ITermSource<T>.Bind(TermList<T> terms) => Bind(terms);

    /// <summary>
    /// Runs Algorithm 5 on the workspace's x and y. The last y is minus the sum of the others, and need not be written.
    /// A problem with a φ of a map never calls it.
    /// </summary>
    public virtual void Iterate<TLanes>(Workspace<T> work, T step, int count)
        where TLanes : struct, ILanes<TLanes, T> => throw new NotSupportedException();

    /// <summary>
    /// Step 1 of Algorithm 5 for a range of terms, through <see cref="TermSteps{T, TLanes}"/>. Threads may run other ranges
    /// meanwhile.
    /// </summary>
    public virtual void StepTerms<TLanes>(Workspace<T> work, T step, int first, int end)
        where TLanes : struct, ILanes<TLanes, T> => throw new NotSupportedException();

    /// <summary>
    /// The accelerated method's step when all φ merge into one: x = prox(v), penalties before bounds, and g = Σ∇f(x).
    /// It runs <paramref name="count"/> times, with v = x − steps·g between. All vectors are padded, the steps with zeros,
    /// and x must come out so too.
    /// </summary>
    public virtual void Descend<TLanes>(Workspace<T> work, ref T steps, ref T v, ref T x, ref T g, int count)
        where TLanes : struct, ILanes<TLanes, T> => throw new NotSupportedException();

    /// <summary>Adds the members' present functions.</summary>
    protected abstract void Bind(TermList<T> terms);

    /// <summary>A function's inlinable gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static TKernel GradientOf<TKernel>(IInlineGradient<TKernel> function)
        where TKernel : struct => function.Kernel;

    /// <summary>A function's inlinable prox.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static TKernel ProxOf<TKernel>(IInlineProx<TKernel> function)
        where TKernel : struct => function.Kernel;

    /// <summary>A function's matrix and offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static AffineKernel<T> MatrixOf(IAffineGradient<T> function) => function.Kernel;
}
