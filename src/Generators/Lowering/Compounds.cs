using Microsoft.CodeAnalysis;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

/// <summary>A tuple or a struct, taken apart into a variable for each field. It exists only while a method is being lowered.</summary>
internal class Compound(ITypeSymbol? type, Dictionary<string, Variable> parts) : Variable(type)
{
    public IReadOnlyDictionary<string, Variable> Parts => parts;

    public virtual Compound Map(Func<string, Variable, Variable> replace) => new(Type, MapParts(replace));

    protected Dictionary<string, Variable> MapParts(Func<string, Variable, Variable> replace) =>
        parts.ToDictionary(part => part.Key, part => replace(part.Key, part.Value));
}

/// <summary>
/// A span or an array over x or over scratch memory. Its parts are integers, so unlike a span it can be swapped, carried
/// by a loop and recorded on a tape.
/// </summary>
internal sealed class Window(ITypeSymbol? type, Region region, Dictionary<string, Variable> parts) : Compound(type, parts)
{
    public Window(ITypeSymbol? type, Region region, Variable start, Variable length, Variable columns)
        : this(type, region, new() { [nameof(Start)] = start, [nameof(Length)] = length, [nameof(Columns)] = columns })
    {
    }

    public Region Region => region.Root;

    /// <summary>The address of its first element.</summary>
    public Variable Start => Parts[nameof(Start)];

    /// <summary>The number of elements, or of rows.</summary>
    public Variable Length => Parts[nameof(Length)];

    /// <summary>The number of columns, which is 1 unless it is a two-dimensional array.</summary>
    public Variable Columns => Parts[nameof(Columns)];

    public ITypeSymbol Element => (Type.ElementType() ?? Type.ItemType())!;

    public override Compound Map(Func<string, Variable, Variable> replace) => new Window(Type, region, MapParts(replace));

    public Window As(ITypeSymbol? other) => new(other, region, Start, Length, Columns);
}

/// <summary>A value that cannot be followed. That is an error only if it is used.</summary>
internal sealed class Unusable(ITypeSymbol? type, NotDifferentiableException fault) : Variable(type)
{
    public NotDifferentiableException Fault => fault;
}
