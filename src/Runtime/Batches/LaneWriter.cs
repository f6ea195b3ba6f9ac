using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>Sums the functions of one instance into one lane. It refuses what lanes cannot express, and what a solve must report as an error.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LaneWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LaneTable<T> table;
    private int lane;
    private bool hasHessian;
    private bool hasNorm;
    private T total;

    internal LaneWriter(LaneTable<T> table) => this.table = table;

    /// <summary>Whether the last instance has a sum of squares, whose value the expanded form would lose to cancellation.</summary>
    internal bool HasSquares { get; private set; }

    /// <summary>The most scratch that the value of any function so far needs.</summary>
    internal int ScratchLength { get; private set; }

    /// <summary>Adds an f, if it is one of the built-in quadratic functions.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AddSmooth(ISmoothFunction<T>? function)
    {
        int n = table.Dimension;
        if (function is null || (function.Dimension ?? n) != n)
        {
            return false;
        }

        ScratchLength = Math.Max(ScratchLength, function.ScratchLength(n));
        HasSquares |= function is LeastSquares<T> or SquaredDistance<T>;
        switch (function)
        {
            case Quadratic<T> or LeastSquares<T>:
                Add(Unsafe.As<IAffineGradient<T>>(function).Kernel);
                return true;
            case SquaredDistance<T> distance:
                Add(((IInlineGradient<SquaredDistance<T>.Kernel>)distance).Kernel, distance.Weights);
                return true;
            case SquaredL2Norm<T> ridge:
                Add(((IInlineGradient<SquaredL2Norm<T>.Kernel>)ridge).Kernel, ridge.Weights);
                return true;
            case Linear<T> linear:
                Add(((IInlineGradient<Linear<T>.Kernel>)linear).Kernel, curvature: null);
                return true;
            default:
                return false;
        }
    }

    /// <summary>Adds a φ, if it is an L1 norm, bounds or the only simplex.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AddProx(IProxFunction<T>? function)
    {
        int n = table.Dimension;
        ref T fields = ref Unsafe.Add(ref table.Fields, lane);
        if (function is L1Norm<T> norm && (norm.Dimension ?? n) == n)
        {
            L1Norm<T>.Kernel kernel = ((IInlineProx<L1Norm<T>.Kernel>)norm).Kernel;
            for (int j = 0; j < n; j++)
            {
                nint at = LaneTable<T>.At(LaneField.Weight, j);
                (Lanes1<T>.Load(ref fields, at) + kernel.Value(Lanes1<T>.Broadcast(T.One), j)).Store(ref fields, at);
            }

            hasNorm = true;
            return true;
        }

        if (function is Bounds<T> bounds && (bounds.Dimension ?? n) == n)
        {
            for (int j = 0; j < n; j++)
            {
                ref T lower = ref Field(ref fields, LaneField.Lower, j), upper = ref Field(ref fields, LaneField.Upper, j);
                (lower, upper) = (Larger(lower, bounds.BoundToward(j, -1)), Smaller(upper, bounds.BoundToward(j, 1)));
            }

            return true;
        }

        if (function is Simplex<T> { Total: > 0 } simplex && T.IsZero(total))
        {
            total = Scalar.From<T>(simplex.Total);
            for (int j = 0; j < n; j++)
            {
                Field(ref fields, LaneField.Lower, j) = Larger(Field(ref fields, LaneField.Lower, j), T.Zero);
            }

            return true;
        }

        return false;
    }

    /// <summary>Puts the kernel's present instance into a lane, at the point within its bounds that is nearest to the start.</summary>
    /// <returns>False if the instance is one for the single solver.</returns>
    [MethodImpl(LaneLoop.Hot)]
    internal bool Write(IBatchKernel<T> kernel, int lane, ReadOnlySpan<T> start)
    {
        (this.lane, hasHessian, hasNorm, HasSquares, total) = (lane, false, false, false, T.Zero);
        int n = table.Dimension;
        ref T fields = ref Unsafe.Add(ref table.Fields, lane), hessian = ref Unsafe.Add(ref table.Hessian, lane);
        for (int j = 0; j < n; j++)
        {
            (Field(ref fields, LaneField.Offset, j), Field(ref fields, LaneField.Weight, j)) = (T.Zero, T.Zero);
            (Field(ref fields, LaneField.Lower, j), Field(ref fields, LaneField.Upper, j)) = (T.NegativeInfinity, T.PositiveInfinity);
        }

        if (!kernel.Pack(this) || !hasHessian)
        {
            return false;
        }

        for (int j = 0; j < n; j++)
        {
            (T lower, T upper) = (Field(ref fields, LaneField.Lower, j), Field(ref fields, LaneField.Upper, j));
            double curvature = Unsafe.Add(ref hessian, LaneTable<T>.At(j, j, n)).Widen();
            if (!(lower <= upper && T.IsFinite(start[j]) && curvature >= 1 / Scalar.Huge<T>() && curvature <= Scalar.Huge<T>()))
            {
                return false;
            }

            Field(ref fields, LaneField.Point, j) = Smaller(upper, Larger(lower, start[j]));
        }

        (table.Of(lane, LaneFigure.Steps), table.Of(lane, LaneFigure.Reach), table.Of(lane, LaneFigure.Total)) = (T.Zero, T.One, total);
        return T.IsZero(total) || StartSum(ref fields);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Field(ref T fields, LaneField field, nint j) => ref Unsafe.Add(ref fields, LaneTable<T>.At(field, j));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Larger(T a, T b) => Scalar.From<T>(Scalar.Max(a.Widen(), b.Widen()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Smaller(T a, T b) => Scalar.From<T>(Scalar.Min(a.Widen(), b.Widen()));

    // A certificate needs the simplex merged with all other φ, which holds for bounds that leave it room, and not for a norm.
    [MethodImpl(LaneLoop.Hot)]
    private bool StartSum(ref T fields)
    {
        double least = 0, most = 0, sum = 0, wanted = total.Widen();
        for (int j = 0; j < table.Dimension; j++)
        {
            (T lower, T upper) = (Field(ref fields, LaneField.Lower, j), Field(ref fields, LaneField.Upper, j));
            (least, most, sum) = (least + lower.Widen(), most + upper.Widen(), sum + Field(ref fields, LaneField.Point, j).Widen());
            (Field(ref fields, LaneField.FaceLower, j), Field(ref fields, LaneField.FaceUpper, j), Field(ref fields, LaneField.FaceSlope, j)) = (lower, upper, T.Zero);
        }

        // A start with another sum says nothing about the face, so the first step has all coordinates free.
        table.Of(lane, LaneFigure.Reach) = Math.Abs(sum - wanted) <= 16 * Scalar.Epsilon<T>() * wanted ? T.One : T.Zero;
        table.HasSums = true;
        return !hasNorm && least < wanted && wanted < most;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(AffineKernel<T> kernel)
    {
        (nint n, nint stride, bool adds) = (table.Dimension, Scalar.Padded<T>(table.Dimension), hasHessian);
        ref T fields = ref Unsafe.Add(ref table.Fields, lane), hessian = ref Unsafe.Add(ref table.Hessian, lane), matrix = ref kernel.Matrix, offset = ref kernel.Offset;
        for (nint j = 0; j < n; j++)
        {
            Field(ref fields, LaneField.Offset, j) += Unsafe.Add(ref offset, j);
            for (nint i = j; i < n; i++)
            {
                ref T entry = ref Unsafe.Add(ref hessian, LaneTable<T>.At(i, j, n));
                entry = Unsafe.Add(ref matrix, (j * stride) + i) + (adds ? entry : T.Zero);
            }
        }

        hasHessian = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add<TKernel>(TKernel kernel, Coefficients<T>? curvature)
        where TKernel : struct, IGradientKernel<T>
    {
        nint n = table.Dimension;
        ref T fields = ref Unsafe.Add(ref table.Fields, lane), hessian = ref Unsafe.Add(ref table.Hessian, lane);
        for (nint j = 0; j < n; j++)
        {
            for (nint i = hasHessian ? n : j; i < n; i++)
            {
                Unsafe.Add(ref hessian, LaneTable<T>.At(i, j, n)) = T.Zero;
            }

            nint at = LaneTable<T>.At(LaneField.Offset, j);
            (Lanes1<T>.Load(ref fields, at) + kernel.Gradient(default(Lanes1<T>), j)).Store(ref fields, at);
            Unsafe.Add(ref hessian, LaneTable<T>.At(j, j, n)) += curvature?[(int)j] ?? T.Zero;
        }

        hasHessian = true;
    }
}
