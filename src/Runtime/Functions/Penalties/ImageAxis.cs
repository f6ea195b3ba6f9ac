namespace Spingarn;

/// <summary>Which neighbours <see cref="ImageVariation{T}"/> compares.</summary>
public enum ImageAxis
{
    /// <summary>Left and right.</summary>
    Rows,

    /// <summary>Above and below.</summary>
    Columns,
}
