namespace Spingarn;

/// <summary>
/// Marks a convex, differentiable f_i: a field or property that holds a smooth function or an array of them, or a
/// method that returns its value: <c>T F(ReadOnlySpan&lt;T&gt; x)</c>, or <c>T F(T x, int i)</c> for a sum over the
/// coordinates, where the index is optional.
/// </summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Method)]
public sealed class SmoothAttribute : Attribute
{
    /// <summary>
    /// The index i of the term, from zero; an array takes this index and those after it. Without it, a function takes
    /// the first index that is free, so the k-th f pairs with the k-th φ.
    /// </summary>
    public int Term { get; set; } = -1;

    /// <summary>
    /// A Lipschitz constant L_i of the gradient. On a member that holds a function, it replaces the function's own.
    /// Only the plain method needs one.
    /// </summary>
    public double Lipschitz { get; set; } = double.NaN;

    /// <summary>The name of a field, property or parameterless method that gives the Lipschitz constant at each solve.</summary>
    public string? LipschitzFrom { get; set; }

    /// <summary>
    /// On a method: the name of a method <c>void G(ReadOnlySpan&lt;T&gt; x, Span&lt;T&gt; gradient)</c> that overwrites
    /// its second argument with the gradient, or <c>T G(T x, int i)</c> for one coordinate. Without it, the generator derives it.
    /// </summary>
    public string? Gradient { get; set; }

    /// <summary>
    /// The name of a field or property that holds a linear map G: a <c>T[,]</c>, a Math.NET matrix or an <c>ILinearMap&lt;T&gt;</c>.
    /// The term then applies to G·x, and a Lipschitz constant is multiplied by ‖G‖². An array of functions shares one map, or
    /// takes a list with one for each.
    /// </summary>
    public string? Of { get; set; }
}
