using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>One vector of x in generated code: one of a few that are unrolled, or the j-th of a loop.</summary>
/// <param name="Index">Its number when unrolled, and zero in a loop.</param>
/// <param name="Offset">An expression for its first coordinate.</param>
/// <param name="X">The local that holds it.</param>
/// <param name="Suffix">What tells its locals from those of the other vectors.</param>
internal sealed record Slot(int Index, string Offset, string X, string Suffix)
{
    public static Slot[] Make(KernelWriter kernel, NameScope names, int? vectors) => vectors is int count
        ? [.. Enumerable.Range(0, count).Select(v => new Slot(v, kernel.Offset(v), names.New($"x{v}"), CSharpText.Number(v)))]
        : [new(0, "j", names.New("xj"), "")];
}
