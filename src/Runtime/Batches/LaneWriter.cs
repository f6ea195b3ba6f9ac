using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace Spingarn.CompilerServices;

/// <summary>
/// Sums the functions of one instance into one lane. It refuses what lanes cannot express, and what a solve must report as an
/// error.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LaneWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Dense copies of this many matrices outlive an instance. Any further one is copied again for each.
    private const int KeptMatrices = 4;

    private readonly LaneTable<T> table;
    private readonly ProxReader<T> reader = new();
    private readonly DenseHessians<T> dense;

    // The origin, and two vectors to work in.
    private readonly AlignedBuffer<T> rows;
    private T[] scratch = [];
    private int lane;
    private int matrices;
    private bool hasHessian;
    private bool hasNorm;
    private T total;

    internal LaneWriter(LaneTable<T> table)
    {
        this.table = table;
        dense = new(table.Dimension, KeptMatrices);
        rows = new(3, table.Dimension);
    }

    /// <summary>Whether the last instance may have a constant, which the expanded form lacks, or would lose a sum of squares to.</summary>
    internal bool HasConstant { get; private set; }

    /// <summary>Why the last instance did not fit.</summary>
    internal LaneRefusal Refusal { get; private set; }

    /// <summary>Scratch that is long enough for every function so far.</summary>
    internal Span<T> Scratch => scratch;

    /// <summary>Adds an f, if it gives a constant Hessian.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AddSmooth(ISmoothFunction<T>? function)
    {
        if (!Admit(function))
        {
            return Refuse(LaneRefusal.Data);
        }

        // Columns with a large offset leave a lane's Hessian too few digits, and the single solver centres them.
        if (function is DataLoss<T> { Centred: not null })
        {
            return Refuse(LaneRefusal.Unsettled);
        }

        HasConstant |= function is not IQuadraticForm<T>;
        if (function is IAffineGradient<T> affine)
        {
            AffineKernel<T> kernel = affine.Kernel;
            AddMatrix(ref kernel.Matrix, T.One);
            AddOffset(ref kernel.Offset);
            return true;
        }

        // The lanes' test has no allowance for the rounding inside a function.
        if (function.Hessian is not (double weight, var matrix) || matrix is not (null or IStoredMap)
            || function.GradientSizes(rows[1], rows[2]) > 0)
        {
            return Refuse(LaneRefusal.Smooth);
        }

        if (matrix is null)
        {
            AddIdentity(Scalar.From<T>(weight));
        }
        else
        {
            (ColumnMatrix<T> columns, double factor) = dense.Of(weight, matrix, matrices++ % KeptMatrices);
            AddMatrix(ref columns.Storage.Head(0), Scalar.From<T>(factor));
        }

        function.Gradient(rows[0], rows[1], scratch);
        AddOffset(ref rows.Head(1));
        return true;
    }

    /// <summary>Adds a φ, if it is an L1 norm, a box or the only simplex.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool AddProx(IProxFunction<T>? function)
    {
        if (AddStored(function))
        {
            return true;
        }

        if (!Admit(function))
        {
            return Refuse(LaneRefusal.Data);
        }

        bool isAdded = reader.KindOf(function, table.Dimension) switch
        {
            ProxKind.L1Norm => AddNorm(function),
            ProxKind.Box => AddSet(function, isSimplex: false),
            ProxKind.Simplex => T.IsZero(total) && AddSet(function, isSimplex: true),
            _ => false,
        };
        return isAdded || Refuse(LaneRefusal.Prox);
    }

    /// <summary>Puts the kernel's present instance into a lane, at the point within its bounds that is nearest to the start.</summary>
    /// <returns>False if the instance is one for the single solver.</returns>
    [MethodImpl(LaneLoop.Hot)]
    internal bool Write(IBatchKernel<T> kernel, int lane, ReadOnlySpan<T> start)
    {
        this.lane = lane;
        hasHessian = false;
        hasNorm = false;
        HasConstant = false;
        Refusal = LaneRefusal.Data;
        matrices = 0;
        total = T.Zero;
        int n = table.Dimension;
        ref T fields = ref Unsafe.Add(ref table.Fields, lane);
        ref T hessian = ref Unsafe.Add(ref table.Hessian, lane);
        for (int j = 0; j < n; j++)
        {
            Field(ref fields, LaneField.Offset, j) = T.Zero;
            Field(ref fields, LaneField.Weight, j) = T.Zero;
            Field(ref fields, LaneField.Lower, j) = T.NegativeInfinity;
            Field(ref fields, LaneField.Upper, j) = T.PositiveInfinity;
        }

        if (!kernel.Pack(this) || !hasHessian)
        {
            return false;
        }

        for (int j = 0; j < n; j++)
        {
            T lower = Field(ref fields, LaneField.Lower, j);
            T upper = Field(ref fields, LaneField.Upper, j);
            double curvature = Unsafe.Add(ref hessian, LaneTable<T>.At(j, j, n)).Widen();
            bool isCurved = curvature >= 1 / Scalar.Huge<T>() && curvature <= Scalar.Huge<T>();
            if (!(lower <= upper && T.IsFinite(start[j]) && isCurved))
            {
                return false;
            }

            Field(ref fields, LaneField.Point, j) = Smaller(upper, Larger(lower, start[j]));
        }

        table.Of(lane, LaneFigure.Steps) = T.Zero;
        table.Of(lane, LaneFigure.Reach) = T.One;
        table.Of(lane, LaneFigure.Total) = total;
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
            T lower = Field(ref fields, LaneField.Lower, j);
            T upper = Field(ref fields, LaneField.Upper, j);
            least += lower.Widen();
            most += upper.Widen();
            sum += Field(ref fields, LaneField.Point, j).Widen();
            Field(ref fields, LaneField.FaceLower, j) = lower;
            Field(ref fields, LaneField.FaceUpper, j) = upper;
            Field(ref fields, LaneField.FaceSlope, j) = T.Zero;
        }

        // A start with another sum says nothing about the face, so the first step has all coordinates free.
        table.Of(lane, LaneFigure.Reach) = Math.Abs(sum - wanted) <= StopRules.FewRoundings * Scalar.Epsilon<T>() * wanted ? T.One : T.Zero;
        table.HasSums = true;
        return hasNorm ? Refuse(LaneRefusal.Prox) : least < wanted && wanted < most;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Narrow(ref T fields, int j, T lower, T upper)
    {
        Field(ref fields, LaneField.Lower, j) = Larger(Field(ref fields, LaneField.Lower, j), lower);
        Field(ref fields, LaneField.Upper, j) = Smaller(Field(ref fields, LaneField.Upper, j), upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Admit([NotNullWhen(true)] IFunction<T>? function)
    {
        int n = table.Dimension;
        if (function is null || (function.Dimension ?? n) != n)
        {
            return false;
        }

        int room = function.ScratchLength(n);
        scratch = scratch.Length >= room ? scratch : new T[room];
        return true;
    }

    private bool Refuse(LaneRefusal reason)
    {
        Refusal = reason;
        return false;
    }

    // A shortcut to the numbers that the reader would find. Recognizing them anew costs a quarter of a small instance's solve.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AddStored(IProxFunction<T>? function)
    {
        int n = table.Dimension;
        ref T fields = ref Unsafe.Add(ref table.Fields, lane);
        if (function is L1Norm<T> norm && (norm.Dimension ?? n) == n)
        {
            Coefficients<T> weights = norm.Weights;
            for (int j = 0; j < n; j++)
            {
                Field(ref fields, LaneField.Weight, j) += weights[j];
            }

            hasNorm = true;
            return true;
        }

        if (function is Simplex<T> simplex && T.IsZero(total) && Scalar.From<T>(simplex.Total) > T.Zero)
        {
            for (int j = 0; j < n; j++)
            {
                Narrow(ref fields, j, T.Zero, T.PositiveInfinity);
            }

            total = Scalar.From<T>(simplex.Total);
            return true;
        }

        if (function is Bounds<T> bounds && (bounds.Dimension ?? n) == n)
        {
            for (int j = 0; j < n; j++)
            {
                Narrow(ref fields, j, bounds.BoundToward(j, -1), bounds.BoundToward(j, 1));
            }

            return true;
        }

        return false;
    }

    // A lane has one weight for both sides of zero.
    [MethodImpl(LaneLoop.Hot)]
    private bool AddNorm(IProxFunction<T> norm)
    {
        ref T fields = ref Unsafe.Add(ref table.Fields, lane);
        Span<T> right = rows[1], left = rows[2];
        reader.Sample(norm, T.One, right);
        reader.Sample(norm, T.NegativeOne, left);
        bool isEven = true;
        for (int j = 0; j < right.Length; j++)
        {
            Field(ref fields, LaneField.Weight, j) += right[j];
            isEven &= right[j] == left[j] && T.IsFinite(right[j]);
        }

        hasNorm = true;
        return isEven;
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool AddSet(IProxFunction<T> set, bool isSimplex)
    {
        Span<T> lower = rows[1], upper = rows[2];
        for (int j = 0; j < lower.Length; j++)
        {
            lower[j] = T.NegativeInfinity;
            upper[j] = T.PositiveInfinity;
        }

        if (isSimplex)
        {
            total = Scalar.From<T>(reader.IntersectSimplex(set, lower, upper));
        }
        else
        {
            reader.IntersectBox(set, lower, upper);
        }

        ref T fields = ref Unsafe.Add(ref table.Fields, lane);
        for (int j = 0; j < lower.Length; j++)
        {
            Narrow(ref fields, j, lower[j], upper[j]);
        }

        return !isSimplex || total > T.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOffset(ref T offset)
    {
        ref T fields = ref Unsafe.Add(ref table.Fields, lane);
        for (nint j = 0; j < table.Dimension; j++)
        {
            Field(ref fields, LaneField.Offset, j) += Unsafe.Add(ref offset, j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddMatrix(ref T columns, T factor)
    {
        nint n = table.Dimension;
        nint stride = Scalar.Padded<T>(table.Dimension);
        bool adds = hasHessian;
        ref T hessian = ref Unsafe.Add(ref table.Hessian, lane);
        for (nint j = 0; j < n; j++)
        {
            for (nint i = j; i < n; i++)
            {
                ref T entry = ref Unsafe.Add(ref hessian, LaneTable<T>.At(i, j, n));
                entry = (factor * Unsafe.Add(ref columns, (j * stride) + i)) + (adds ? entry : T.Zero);
            }
        }

        hasHessian = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddIdentity(T weight)
    {
        nint n = table.Dimension;
        ref T hessian = ref Unsafe.Add(ref table.Hessian, lane);
        for (nint j = 0; j < n; j++)
        {
            for (nint i = hasHessian ? n : j; i < n; i++)
            {
                Unsafe.Add(ref hessian, LaneTable<T>.At(i, j, n)) = T.Zero;
            }

            Unsafe.Add(ref hessian, LaneTable<T>.At(j, j, n)) += weight;
        }

        hasHessian = true;
    }
}
