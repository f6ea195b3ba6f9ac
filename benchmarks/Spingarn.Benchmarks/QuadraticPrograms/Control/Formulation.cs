namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>The ways to give a controller to Spingarn.</summary>
internal enum Formulation
{
    /// <summary>A class with a fixed dimension and G as an array, whose entries every solve compares with the last.</summary>
    GeneratedArray,

    /// <summary>A class with a fixed dimension and G as an immutable map.</summary>
    GeneratedMap,

    /// <summary>A problem built by hand, with G as an immutable map.</summary>
    Generic,
}
