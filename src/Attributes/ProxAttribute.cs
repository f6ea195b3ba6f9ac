namespace Spingarn;

/// <summary>
/// Marks a convex φ_i with a cheap proximal operator: a field or property that holds such a function or an array of
/// them, or a method that is the operator: <c>void P(ReadOnlySpan&lt;T&gt; v, T step, Span&lt;T&gt; result)</c>, or
/// <c>T P(T v, T step, int i)</c> for one coordinate, where the index is optional.
/// </summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Method)]
public sealed class ProxAttribute : Attribute
{
    /// <inheritdoc cref="SmoothAttribute.Term"/>
    public int Term { get; set; } = -1;

    /// <summary>
    /// Whether a solve returns this term's point, which has this term's structure exactly. Without a primary term it
    /// returns that of the first constraint, or else of the first φ. On an array, it marks the first element.
    /// </summary>
    public bool Primary { get; set; }

    /// <summary>
    /// On a method: the name of a method <c>T V(ReadOnlySpan&lt;T&gt; x)</c> that returns φ(x), or <c>T V(T x, int i)</c> for one
    /// coordinate. Without it the term is a constraint, and the method must be the projection onto its set.
    /// </summary>
    public string? Value { get; set; }

    /// <inheritdoc cref="SmoothAttribute.Of"/>
    public string? Of { get; set; }
}
