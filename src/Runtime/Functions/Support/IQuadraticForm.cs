namespace Spingarn;

/// <summary>A function x′Hx/2 + c′x, with no constant, that has c at hand. That saves a solve an evaluation, and decides no route.</summary>
internal interface IQuadraticForm<T>
{
    /// <summary>c.</summary>
    ReadOnlySpan<T> LinearPart { get; }
}
