namespace Spingarn;

/// <summary>Returns a function's value at x.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public delegate T ValueMethod<T>(ReadOnlySpan<T> x);

/// <summary>Overwrites <paramref name="gradient"/> with a function's gradient at x.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public delegate void GradientMethod<T>(ReadOnlySpan<T> x, Span<T> gradient);

/// <summary>Overwrites <paramref name="result"/> with the minimizer of step·φ(x) + ‖x − v‖²/2.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public delegate void ProxMethod<T>(ReadOnlySpan<T> v, T step, Span<T> result);
