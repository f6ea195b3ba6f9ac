namespace Spingarn;

/// <summary>The constraint ‖x − center‖ ≤ radius.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class L2Ball<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "L2Ball";
    private const int MostNewtonSteps = 100;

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

    ProxShape IProxFunction<T>.Shape => T.IsZero(center[0]) && center.AreEqual(Dimension ?? 1) ? ProxShape.Radial : ProxShape.General;

    /// <summary>Replaces the center in place. A ball around the origin allocates once, and takes this dimension.</summary>
    public void SetCenter(ReadOnlySpan<T> center)
    {
        Require.Finite(center, Dimension, Name);
        this.center = this.center.With(center);
        Dimension = center.Length;
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Indicator.Value(this, x, scratch, Radius);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        double distance = DistanceToCenter(v);
        if (distance <= Radius)
        {
            v.CopyTo(result);
        }
        else if (T.IsPositiveInfinity(Scalar.From<T>(distance)))
        {
            ProjectFromBeyondRange(v, result);
        }
        else
        {
            LaneLoop.Map(new Shrink(center, Scalar.From<T>(distance), radius), v, v, result);
        }
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    // The result is center + d/(1 + μ·step), with d = v − center. The reciprocal of its distance to the center is
    // concave in μ, so Newton's method on it rises to the root without overshooting. It starts from the root for the
    // largest step, which is no higher, and where the squares cannot overflow.
    [MethodImpl(LaneLoop.Hot)]
    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        double distance = DistanceToCenter(v);
        if (distance <= Radius || Radius == 0 || !steps.ContainsAnyExcept(steps[0]))
        {
            Prox(v, T.One, result);
            return;
        }

        double mu = ((distance / Radius) - 1) / Vectors<T>.LargestMagnitude(steps);
        for (int k = 0; k < MostNewtonSteps; k++)
        {
            double squared = 0, decline = 0;
            for (int j = 0; j < v.Length; j++)
            {
                double factor = 1 / (1 + (mu * steps[j].Widen()));
                double entry = (v[j].Widen() - center[j].Widen()) * factor / Radius;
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
            result[j] = Scalar.From<T>(center[j].Widen() + ((v[j].Widen() - center[j].Widen()) / (1 + (mu * steps[j].Widen()))));
        }
    }

    bool IProxFunction<T>.InnerSizes(Span<T> lengths, Span<T> forces)
    {
        if (Dimension is int n)
        {
            System.Numerics.Tensors.TensorPrimitives.Abs(center.Values[..n], lengths);
            forces.Clear();
        }

        return Dimension is not null;
    }

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => double.PositiveInfinity;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        return (Radius * Vectors<T>.Norm(y)) + (Dimension is null ? 0 : Vectors<T>.Dot(y, center.Values));
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            Sublevel.Narrow(lower, upper, j, center[j].Widen() - Radius, center[j].Widen() + Radius);
        }
    }

    // The distance overflows, but the direction survives scaling down.
    private void ProjectFromBeyondRange(ReadOnlySpan<T> v, Span<T> result)
    {
        double scale = 1 / Scalar.Huge<T>();
        for (int j = 0; j < v.Length; j++)
        {
            result[j] = Scalar.From<T>((scale * v[j].Widen()) - (scale * center[j].Widen()));
        }

        double distance = Vectors<T>.Norm(result);
        for (int j = 0; j < v.Length; j++)
        {
            result[j] = Scalar.From<T>(center[j].Widen() + (result[j].Widen() / distance * Radius));
        }
    }

    private double DistanceToCenter(ReadOnlySpan<T> v) => Dimension is null ? Vectors<T>.Norm(v) : Vectors<T>.Distance(v, center.Values);

    // Dividing first keeps the ratio of a tiny radius to a huge distance from vanishing.
    private readonly struct Shrink(Coefficients<T> center, T distance, T radius) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes c = center.Load<TLanes>(j);
            return TLanes.MultiplyAdd((a - c) / TLanes.Broadcast(distance), TLanes.Broadcast(radius), c);
        }
    }
}
