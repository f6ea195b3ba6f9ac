namespace Spingarn;

/// <summary>A function whose curvature has no bound, but which can guess its diagonal. The guess shapes the steps, and no test relies on it.</summary>
internal interface ITypicalCurvature<T>
{
    void AddTypicalCurvature(Span<T> diagonal);
}
