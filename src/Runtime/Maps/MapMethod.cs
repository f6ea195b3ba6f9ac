namespace Spingarn;

/// <summary>Overwrites <paramref name="result"/> with the image of x. The two spans never overlap.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public delegate void MapMethod<T>(ReadOnlySpan<T> x, Span<T> result);
