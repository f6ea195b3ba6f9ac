namespace Spingarn.Generators.Writing;

/// <summary>Where the runtime keeps what only generated code calls.</summary>
internal static class Plumbing
{
    public const string Namespace = "Spingarn.CompilerServices";

    /// <summary>The namespace as generated code spells it.</summary>
    public const string Global = "global::" + Namespace;
}
