using static System.FormattableString;

namespace Spingarn;

/// <summary>The constraint ‖x − center‖ ≤ radius, on all of x or on each of several equally long pieces of it.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class L2Ball<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "L2Ball";
    private const int MostNewtonSteps = 100;

    private readonly int count = 1;
    private Coefficients<T> center;
    private T radius;

    /// <summary>A ball around the origin, in any dimension.</summary>
    /// <exception cref="ArgumentException">The radius is negative or not finite.</exception>
    public L2Ball(double radius)
    {
        Scalar.RequireSupported<T>();
        center = new(T.Zero);
        Radius = radius;
    }

    /// <summary>Copies the center.</summary>
    /// <exception cref="ArgumentException">The radius is negative, or it or an entry is not finite.</exception>
    public L2Ball(double radius, ReadOnlySpan<T> center)
        : this(radius) => SetCenter(center);

    /// <summary>Balls around the origin on <paramref name="count"/> consecutive pieces of x, whose length must be a multiple of it.</summary>
    /// <exception cref="ArgumentException">The radius is negative or not finite, or the count is below 1.</exception>
    public L2Ball(double radius, int count)
        : this(radius) => this.count = Shape.AtLeast(1, count, Name);

    /// <summary>Balls around the origin on <paramref name="count"/> consecutive pieces of <paramref name="size"/> entries, as for a cone.</summary>
    /// <exception cref="ArgumentException">The radius is negative or not finite, or the size or the count is below 1.</exception>
    public L2Ball(double radius, int size, int count)
        : this(radius, count) => Dimension = Shape.Times(Shape.AtLeast(1, size, Name), count, Name);

    /// <summary>The radius, which is not negative.</summary>
    public double Radius
    {
        get => radius.Widen();
        set => radius = Require.NonNegative<T>(value, Name, nameof(radius));
    }

    /// <inheritdoc/>
    public int? Dimension { get; private set; }

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.KnownConjugate;

    // Only a single ball around the origin projects by scaling x.
    ProxShape IProxFunction<T>.Shape =>
        count == 1 && T.IsZero(center[0]) && (center.IsSingle || center.AreEqual(Dimension ?? 1)) ? ProxShape.Radial : ProxShape.General;

    /// <summary>Replaces the center in place, or the centers one after the other. A ball around the origin allocates once, and takes this dimension.</summary>
    public void SetCenter(ReadOnlySpan<T> center)
    {
        Require.Finite(center, Dimension, Name);
        SizeOfOne(center.Length, nameof(center));
        this.center = this.center.With(center);
        Dimension = center.Length;
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        SizeOfOne(x.Length, nameof(x));
        return Indicator.Value(this, x, scratch, Radius);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        for (int first = 0, size = SizeOfOne(v.Length, nameof(v)); first < v.Length; first += size)
        {
            Project(first, v.Slice(first, size), result.Slice(first, size));
        }
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    [MethodImpl(LaneLoop.Hot)]
    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Require.Prox(v, steps, result, Dimension, Name);
        for (int first = 0, size = SizeOfOne(v.Length, nameof(v)); first < v.Length; first += size)
        {
            Project(first, v.Slice(first, size), steps.Slice(first, size), result.Slice(first, size));
        }
    }

    bool IProxFunction<T>.InnerSizes(Span<T> lengths, Span<T> forces)
    {
        if (!center.IsSingle)
        {
            System.Numerics.Tensors.TensorPrimitives.Abs(center.Values[..Dimension!.Value], lengths);
            forces.Clear();
        }

        return !center.IsSingle;
    }

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => double.PositiveInfinity;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double norms = 0;
        for (int first = 0, size = SizeOfOne(y.Length, nameof(y)); first < y.Length; first += size)
        {
            norms += Vectors<T>.Norm(y.Slice(first, size));
        }

        return (Radius * norms) + (center.IsSingle ? 0 : Vectors<T>.Dot(y, center.Values));
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            Sublevel.Narrow(lower, upper, j, center[j].Widen() - Radius, center[j].Widen() + Radius);
        }
    }

    private int SizeOfOne(int length, string name) => length % count == 0 ? length / count
        : throw new ArgumentException(Invariant($"{Name}: {name} has {length} entries; it must have a multiple of the count, {count}."), name);

    // The projection onto the ball whose piece of x begins at this coordinate.
    [MethodImpl(LaneLoop.Hot)]
    private void Project(int first, ReadOnlySpan<T> v, Span<T> result)
    {
        double distance = DistanceToCenter(first, v);
        if (distance <= Radius)
        {
            v.CopyTo(result);
        }
        else if (T.IsPositiveInfinity(Scalar.From<T>(distance)))
        {
            ProjectFromBeyondRange(first, v, result);
        }
        else
        {
            LaneLoop.Map(new Shrink(center, first, Scalar.From<T>(distance), radius), v, v, result);
        }
    }

    // The result is center + d/(1 + μ·step), with d = v − center. The reciprocal of its distance to the center is
    // concave in μ, so Newton's method on it rises to the root without overshooting. It starts from the root for the
    // largest step, which is no higher, and where the squares cannot overflow.
    [MethodImpl(LaneLoop.Hot)]
    private void Project(int first, ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result)
    {
        double distance = DistanceToCenter(first, v);
        if (distance <= Radius || Radius == 0 || !steps.ContainsAnyExcept(steps[0]))
        {
            Project(first, v, result);
            return;
        }

        double mu = ((distance / Radius) - 1) / Vectors<T>.LargestMagnitude(steps);
        for (int k = 0; k < MostNewtonSteps; k++)
        {
            double squared = 0, decline = 0;
            for (int j = 0; j < v.Length; j++)
            {
                double factor = 1 / (1 + (mu * steps[j].Widen()));
                double entry = (v[j].Widen() - center[first + j].Widen()) * factor / Radius;
                squared += entry * entry;
                decline += entry * entry * factor * steps[j].Widen();
            }

            double excess = Math.Sqrt(squared) - 1;
            mu += excess * squared / decline;
            if (!(excess > 1e-9))
            {
                break;
            }
        }

        for (int j = 0; j < v.Length; j++)
        {
            result[j] = Scalar.From<T>(center[first + j].Widen() + ((v[j].Widen() - center[first + j].Widen()) / (1 + (mu * steps[j].Widen()))));
        }
    }

    // The distance overflows, but the direction survives scaling down.
    private void ProjectFromBeyondRange(int first, ReadOnlySpan<T> v, Span<T> result)
    {
        double scale = 1 / Scalar.Huge<T>();
        for (int j = 0; j < v.Length; j++)
        {
            result[j] = Scalar.From<T>((scale * v[j].Widen()) - (scale * center[first + j].Widen()));
        }

        double distance = Vectors<T>.Norm(result);
        for (int j = 0; j < v.Length; j++)
        {
            result[j] = Scalar.From<T>(center[first + j].Widen() + (result[j].Widen() / distance * Radius));
        }
    }

    private double DistanceToCenter(int first, ReadOnlySpan<T> v) =>
        center.IsSingle ? Vectors<T>.Norm(v) : Vectors<T>.Distance(v, center.Values[first..]);

    // Dividing first keeps the ratio of a tiny radius to a huge distance from vanishing.
    private readonly struct Shrink(Coefficients<T> center, int first, T distance, T radius) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes c = center.Load<TLanes>(first + j);
            return TLanes.MultiplyAdd((a - c) / TLanes.Broadcast(distance), TLanes.Broadcast(radius), c);
        }
    }
}
