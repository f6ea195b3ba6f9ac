using Microsoft.CodeAnalysis;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Routines;

/// <summary>A constant, a parameter, or a local that is assigned once on any path through a loop's body.</summary>
/// <param name="type">Its type in the user's code, if it has one.</param>
/// <param name="typeName">The type that it is declared with.</param>
internal class Variable(ITypeSymbol? type, string typeName = "")
{
    public ITypeSymbol? Type => type;

    public string TypeName => typeName;

    public bool IsReal => type.IsReal();

    /// <summary>The C# of a constant or a parameter, and null for a local.</summary>
    public string? Literal { get; init; }

    /// <summary>The value of a numeric constant.</summary>
    public double? Constant { get; init; }

    /// <summary>What the user calls it, and null for a part of an expression.</summary>
    public string? Name { get; set; }

    /// <summary>The variable that it is the adjoint of, and is named after.</summary>
    public Variable? Primal { get; init; }

    /// <summary>Whether it has a derivative by x.</summary>
    public bool IsActive { get; set; }

    /// <summary>Whether it refers to an object that the method itself created, and so may change.</summary>
    public bool IsOwn { get; set; }

    /// <summary>Whether it is the default of its type, as a variable is before its first assignment.</summary>
    public bool IsDefault { get; init; }

    /// <summary>Whether a tape can hold it exactly.</summary>
    public bool IsRecordable => FitsTape(type);

    public static bool FitsTape(ITypeSymbol? type) =>
        type.IsReal() || type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Boolean;

    public sealed override string ToString() => throw new InvalidOperationException("A variable is written only as a part of Code.");
}
