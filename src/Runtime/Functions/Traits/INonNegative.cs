namespace Spingarn;

/// <summary>A function that is nowhere below zero.</summary>
internal interface INonNegative
{
    /// <summary>Narrows a box to the part where the function can be at most <paramref name="level"/>, if it knows how.</summary>
    void Confine(double level, Span<double> lower, Span<double> upper)
    {
    }
}
