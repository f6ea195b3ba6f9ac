using Microsoft.CodeAnalysis;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

/// <summary>A method being inlined.</summary>
/// <param name="Method">Its definition.</param>
/// <param name="Path">The calls that lead to it, which are the same in every pass.</param>
/// <param name="This">Its receiver.</param>
/// <param name="Types">Its type arguments.</param>
/// <param name="Caller">The method that called it.</param>
internal sealed record Frame(IMethodSymbol Method, string Path, Place? This, Substitution Types, Frame? Caller)
{
    /// <summary>Its parameters, and its <c>ref</c> locals.</summary>
    public Dictionary<ISymbol, Place> Places { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The flags of the <c>break</c> and <c>continue</c> statements that are in scope, by their labels.</summary>
    public Dictionary<ISymbol, Slot> Labels { get; } = new(SymbolEqualityComparer.Default);

    public Slot Result => new(Path + "/result", "result");

    public Slot HasReturned => new(Path + "/returned", "returned");

    /// <summary>This frame and its callers.</summary>
    public IEnumerable<Frame> Stack => Caller is null ? [this] : Caller.Stack.Prepend(this);
}

/// <summary>A local, a parameter or a flag of one inlined call. It holds one variable after another.</summary>
/// <param name="Id">What identifies it in every pass.</param>
/// <param name="Name">What to call its variables.</param>
internal sealed record Slot(string Id, string? Name);

/// <summary>Something that can be read and assigned, such as a local, a field of one, or an element of an array.</summary>
/// <param name="Read">Gives its present value.</param>
/// <param name="Write">Takes a value, and the operation to blame if it cannot.</param>
internal sealed record Place(Func<Variable> Read, Action<Variable, IOperation> Write);

/// <summary>How statements can end: by reaching their end, and by the jumps whose flags are listed.</summary>
internal sealed record Flow(bool FallsThrough, IReadOnlyList<Slot> Jumps)
{
    public static readonly Flow Onward = new(true, []);

    public static readonly Flow Never = new(false, []);

    public Flow Or(Flow other) => new(FallsThrough || other.FallsThrough, [.. Jumps.Union(other.Jumps)]);

    /// <summary>The flow after the place where a jump lands.</summary>
    public Flow Landing(Slot jump) => new(FallsThrough || Jumps.Contains(jump), [.. Jumps.Where(other => other != jump)]);
}
