using System.Numerics.Tensors;

namespace Spingarn;

/// <summary>
/// The function inside a rule, with what follows from its contract. It may be a user's own, so it never gets overlapping spans, and
/// nothing about it is remembered.
/// </summary>
internal readonly struct Wrapped<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Wrapped(IProxFunction<T> function, [CallerArgumentExpression(nameof(function))] string name = "")
    {
        Scalar.RequireSupported<T>();
        Function = function ?? throw new ArgumentNullException(name);
    }

    public IProxFunction<T> Function { get; }

    public bool IsConstraint => Function.IsConstraint;

    /// <summary>Its promises that concern a prox, with those that follow from others.</summary>
    public FunctionTraits Traits
    {
        get
        {
            FunctionTraits own = Function.Traits;
            return (own & (FunctionTraits.NonNegative | FunctionTraits.Homogeneous | FunctionTraits.Separable | FunctionTraits.KnownConjugate))
                | (IsConstraint ? FunctionTraits.NonNegative : 0) | ((own & FunctionTraits.Homogeneous) != 0 ? FunctionTraits.KnownConjugate : 0);
        }
    }

    /// <summary>A function that must be a constraint.</summary>
    public static Wrapped<T> Set(IProxFunction<T> set, string owner) => new Wrapped<T>(set) is { IsConstraint: true } wrapped ? wrapped
        : throw new ArgumentException($"{owner}: set is {Require.NameOf(set)}, which is not a constraint.", nameof(set));

    public bool Has(FunctionTraits traits) => (Traits & traits) == traits;

    /// <summary>The scratch for any method here, after some rows of the caller's own.</summary>
    public int ScratchLength(int length, int rows) => checked(((rows + 4) * Scalar.Padded<T>(length)) + Function.ScratchLength(length));

    /// <summary>The prox with one step, or one for each coordinate.</summary>
    public void Prox(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        if (steps.Length > 1)
        {
            Function.DiagonalProx(v, steps, result, scratch);
        }
        else
        {
            Function.Prox(v, steps[0], result, scratch);
        }
    }

    /// <summary>The prox, in a row that this cuts off the scratch.</summary>
    public Span<T> Prox(ReadOnlySpan<T> v, T step, scoped ref Span<T> scratch)
    {
        Span<T> result = RuleMath<T>.Take(ref scratch, v.Length);
        Function.Prox(v, step, result, scratch);
        return result;
    }

    /// <summary>The value at a point that was computed from a vector of norm size. What only that rounding puts outside the domain is moved inside.</summary>
    public double Value(ReadOnlySpan<T> u, double size, Span<T> scratch)
    {
        double value = Function.Value(u, scratch);
        if (!double.IsPositiveInfinity(value))
        {
            return value;
        }

        Span<T> inside = Prox(u, IsConstraint ? T.One : RuleMath<T>.TinyStep, ref scratch);
        return !IsNear(u, inside, size) ? value : IsConstraint ? 0 : Function.Value(inside, scratch);
    }

    /// <summary>The same for the conjugate.</summary>
    public double Conjugate(ReadOnlySpan<T> y, double size, Span<T> scratch)
    {
        if (Function.Has(FunctionTraits.Homogeneous))
        {
            // By Moreau's identity the prox is what the projection onto the conjugate's set takes away.
            double distance = Vectors<T>.Norm(Prox(y, T.One, ref scratch));
            Span<T> lengths = RuleMath<T>.Take(ref scratch, y.Length), forces = RuleMath<T>.Take(ref scratch, y.Length);
            size += Vectors<T>.Norm(y) + (Function.InnerSizes(lengths, forces) ? Vectors<T>.Norm(forces) : 0);
            return RuleMath<T>.IsRounding(distance, size, y.Length) ? 0 : double.PositiveInfinity;
        }

        double value = Function.Has(FunctionTraits.KnownConjugate) ? Function.Conjugate(y, scratch) : double.NaN;
        if (!double.IsPositiveInfinity(value))
        {
            return value;
        }

        Span<T> inside = RuleMath<T>.Take(ref scratch, y.Length);
        ConjugateProx(y, [RuleMath<T>.TinyStep], inside, scratch);
        return IsNear(y, inside, size) ? Function.Conjugate(inside, scratch) : value;
    }

    /// <summary>The prox of the conjugate by Moreau's identity, step·(u − prox of f/step at u) for u = v/step. It works in place.</summary>
    /// <returns>Whether that difference cancelled, so that the result has more rounding than its own size shows.</returns>
    public bool ConjugateProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, v.Length), p = RuleMath<T>.Take(ref scratch, v.Length), spare = RuleMath<T>.Take(ref scratch, v.Length);
        double length = Vectors<T>.Norm(v);

        // Under a smaller step the quotients would overflow, and the prox has long been the projection onto the domain.
        T least = Scalar.From<T>(double.MinNumber(1, Math.Max(1, length) / Scalar.Huge<T>() / Scalar.Huge<T>()));
        Span<T> inverse = spare[..Math.Min(steps.Length, v.Length)];
        TensorPrimitives.Max(steps[..inverse.Length], least, inverse);
        TensorPrimitives.Reciprocal(inverse, inverse);
        if (inverse.Length == 1)
        {
            Vectors<T>.Scale(inverse[0], v, u);
            Prox(u, inverse, p, scratch);
            Vectors<T>.AddScaled(u, T.NegativeOne, p, u);
            TensorPrimitives.Divide(u, inverse[0], u);
        }
        else if (!inverse.IsEmpty)
        {
            Vectors<T>.Multiply(inverse, v, u);
            Prox(u, inverse, p, scratch);
            Vectors<T>.AddScaled(u, T.NegativeOne, p, u);
            TensorPrimitives.Divide(u, inverse, u);
        }

        spare.Clear();
        RuleMath<T>.KeepUnmoved(spare, p, v, u, result);
        return length > 2 * Vectors<T>.Norm(result);
    }

    /// <summary>The slope at infinity, also along no direction at all, and of a function that is its own.</summary>
    public double? Slope(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        double? slope = Vectors<T>.Norm(direction) == 0 ? 0 : Function.SlopeAtInfinity(direction, scratch);
        if (slope is not null || !Function.Has(FunctionTraits.Homogeneous))
        {
            return slope;
        }

        if (!IsConstraint)
        {
            return Function.Value(direction, scratch);
        }

        // A cone's value allows rounding relative to the norm, behind which a coordinate in small units could hide.
        Span<T> projection = Prox(direction, T.One, ref scratch);
        for (int j = 0; j < direction.Length; j++)
        {
            if (!RuleMath<T>.IsRounding(Math.Abs((projection[j] - direction[j]).Widen()), Math.Abs(direction[j].Widen()), 1))
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }

    /// <summary>Writes its inner sizes, or zeros, and returns whether it has any.</summary>
    public bool Sizes(Span<T> lengths, Span<T> forces)
    {
        if (Function.InnerSizes(lengths, forces))
        {
            return true;
        }

        lengths.Clear();
        forces.Clear();
        return false;
    }

    private static bool IsNear(ReadOnlySpan<T> point, ReadOnlySpan<T> other, double size) =>
        RuleMath<T>.IsRounding(Vectors<T>.Distance(point, other), size + Vectors<T>.Norm(point), point.Length);
}
