using System.Collections.Immutable;

namespace Spingarn;

/// <summary>The claim that <see cref="Value"/> ∈ T^ε(<see cref="Point"/>), the ε-enlargement of an operator. Equality compares the numbers' bits.</summary>
public sealed record Inclusion
{
    /// <summary>The paper's x̃ or z̃.</summary>
    public ImmutableArray<double> Point { get; init; } = [];

    /// <summary>The paper's u or v, for the operator as it was given: in Algorithm 5, u′.</summary>
    public ImmutableArray<double> Value { get; init; } = [];

    /// <summary>The paper's ε: in Algorithm 5, ε′.</summary>
    public double Epsilon { get; init; }

    /// <summary>In Algorithm 5, the part of the value that is an ε″-subgradient of f_i: the mean of its gradients. Otherwise empty.</summary>
    public ImmutableArray<double> SmoothValue { get; init; } = [];

    /// <summary>In Algorithm 5, the ε″ of Theorem 4.4(b). The rest of the value is an (ε′ − ε″)-subgradient of φ_i.</summary>
    public double SmoothEpsilon { get; init; }

    /// <inheritdoc/>
    public bool Equals(Inclusion? other) => other is not null && Bits.Equal(Point, other.Point) && Bits.Equal(Value, other.Value)
        && Bits.Equal(SmoothValue, other.SmoothValue) && Bits.Equal([Epsilon, SmoothEpsilon], [other.Epsilon, other.SmoothEpsilon]);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Point.AsSpan().Length, Epsilon);
}
