namespace Spingarn.Tests.Support;

/// <summary>A user's class that forwards the public contract to another function, and has nothing else in common with it.</summary>
internal sealed class SmoothTwin(ISmoothFunction<double> inner) : ISmoothFunction<double>
{
    public int? Dimension => inner.Dimension;

    public FunctionTraits Traits => inner.Traits;

    public double? Lipschitz => inner.Lipschitz;

    public (double Weight, ILinearMap<double>? Matrix)? Hessian => inner.Hessian;

    public int ScratchLength(int dimension) => inner.ScratchLength(dimension);

    public double Value(ReadOnlySpan<double> x, Span<double> scratch = default) => inner.Value(x, scratch);

    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient, Span<double> scratch = default) => inner.Gradient(x, gradient, scratch);

    public void AddCurvature(Span<double> diagonal) => inner.AddCurvature(diagonal);
}

/// <inheritdoc cref="SmoothTwin"/>
internal sealed class ProxTwin(IProxFunction<double> inner) : IProxFunction<double>
{
    public int? Dimension => inner.Dimension;

    public FunctionTraits Traits => inner.Traits;

    public bool IsConstraint => inner.IsConstraint;

    public ProxShape Shape => inner.Shape;

    public double? SimplexTotal => inner.SimplexTotal;

    public int ScratchLength(int dimension) => inner.ScratchLength(dimension);

    public double Value(ReadOnlySpan<double> x, Span<double> scratch = default) => inner.Value(x, scratch);

    public void Prox(ReadOnlySpan<double> v, double step, Span<double> result, Span<double> scratch = default) => inner.Prox(v, step, result, scratch);

    public void DiagonalProx(ReadOnlySpan<double> v, ReadOnlySpan<double> steps, Span<double> result, Span<double> scratch = default) =>
        inner.DiagonalProx(v, steps, result, scratch);

    public double Conjugate(ReadOnlySpan<double> y, Span<double> scratch = default) => inner.Conjugate(y, scratch);

    public void Confine(double level, Span<double> lower, Span<double> upper) => inner.Confine(level, lower, upper);
}
