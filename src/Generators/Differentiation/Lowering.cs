using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>Turns a method into a <see cref="Routine"/>. This part holds the state and makes variables.</summary>
internal sealed partial class Lowering(Host host, Effects effects, Spelling spelling)
{
    private const int MostLocals = 10_000;

    private readonly NameScope names = new(spelling.Reserved);
    private readonly List<Variable> locals = [];
    private readonly Stack<Frame> frames = new();
    private readonly Stack<Variable> receivers = new();
    private List<Step> steps = [];

    // What each local, parameter and flag now holds. The keys of flags and results are not symbols.
    private Dictionary<object, Variable> values = [];

    // A call of the user's method, for a path on which it throws.
    private string original = "";

    private ITypeSymbol Boolean => spelling.Special(SpecialType.System_Boolean);

    private ITypeSymbol Integer => spelling.Special(SpecialType.System_Int32);

    public Routine Lower(IMethodSymbol method)
    {
        ITypeSymbol scalar = method.ReturnType;
        ITypeSymbol? first = method.Parameters.FirstOrDefault()?.Type;
        ITypeSymbol? element = first?.SpanElement(isReadOnly: true);
        bool hasIndex = element is null && method.Parameters.Length == 2 && method.Parameters[1].Type.SpecialType == SpecialType.System_Int32;
        if (!scalar.IsReal() || (element ?? first)?.SpecialType != scalar.SpecialType || method.Parameters.Length != (hasIndex ? 2 : 1))
        {
            throw new NotDifferentiableException(null, $"the signature of '{method.Name}'");
        }

        var x = new Variable(names.New("x"), first, spelling.Type(first, null)) { MayBeActive = true, Gradient = element is null ? null : names.New("gradient") };
        var index = new Variable(names.New("i"), Integer);
        Variable[] arguments = hasIndex ? [x, index] : [x];
        Variable? instance = method.IsStatic ? null : spelling.This;
        original = $"{spelling.Receiver(method, instance, null)}.{CSharpText.Identifier(method.Name)}({string.Join<Variable>(", ", arguments)})";
        Variable result = Inline(method, instance, arguments, null);
        string second = element is null ? $"int {index}" : $"global::System.Span<{element.FullName()}> {x.Gradient}";
        return new($"{x.TypeName} {x}, {second}", $"{x}, {x.Gradient ?? index.ToString()}", x, result, steps, locals, names);
    }

    private static bool IsWhole(ITypeSymbol? type) => type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64;

    private static NotDifferentiableException Unsupported(IOperation at) => new(at, at switch
    {
        IInvalidOperation => "code that does not compile",
        IArrayCreationOperation => "the creation of an array",
        IDelegateCreationOperation or IAnonymousFunctionOperation => "a lambda or a new delegate",
        IAssignmentOperation or IIncrementOrDecrementOperation => "this form of assignment",
        ISwitchOperation => "a switch statement",
        _ => at.Type is null ? "this kind of statement" : "this kind of expression",
    });

    private Variable Declare(ITypeSymbol? type, IOperation at, string? name = null)
    {
        host.CancellationToken.ThrowIfCancellationRequested();
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (locals.Count >= MostLocals)
        {
            throw new NotDifferentiableException(null, "a method with this many operations and paths");
        }

        var variable = new Variable(LocalName(name, locals.Count), type, spelling.Type(type, at)) { IsAnonymous = name is null };
        locals.Add(variable);
        return variable;
    }

    private string LocalName(string? name, int number) => names.For(name is not null && SyntaxFacts.IsValidIdentifier(name) ? name : "v", CSharpText.Number(number));

    private Variable Compute(ITypeSymbol? type, string text, string? rule, IOperation at, params Variable[] operands)
    {
        Variable target = Declare(type, at, at is IMemberReferenceOperation { Member: IFieldSymbol or IPropertySymbol { IsIndexer: false } } read ? read.Member.Name : null);
        target.MayBeActive = rule is not (null or Assignment.Discrete) && operands.Any(operand => operand.MayBeActive);
        steps.Add(new Assignment(target, text, rule, operands, at));
        return target;
    }

    private Variable Decide(ITypeSymbol? type, string text, string test, IOperation at, params Variable[] operands)
    {
        Variable target = Declare(type, at);
        steps.Add(new Assignment(target, text, Assignment.Discrete, operands, at) { Test = test });
        return target;
    }

    private static Assignment Copy(Variable target, Variable source, IOperation at)
    {
        if (source.Gradient is not null)
        {
            throw new NotDifferentiableException(at, "a span that is only sometimes this part of x");
        }

        target.MayBeActive |= source.MayBeActive;
        return new(target, $"{source}", Assignment.Copy, [source], at);
    }

    // A constant gets a local too, or else the compiler would fold it and reject a division by zero that never runs.
    private Variable Hold(Variable value, ITypeSymbol type, string? name, IOperation at)
    {
        if (value.Gradient is not null)
        {
            return value;
        }

        // What the last step has just computed takes the name itself, which saves the reader a copy.
        if (value.IsAnonymous && steps.LastOrDefault() is Assignment last && last.Target == value && SymbolEqualityComparer.Default.Equals(value.Type, type))
        {
            (value.Text, value.IsAnonymous) = name is null ? (value.Text, true) : (LocalName(name, locals.Count - 1), false);
            return value;
        }

        Variable target = Declare(type, at, name);
        steps.Add(Copy(target, value, at));
        return target;
    }

    private void Into(List<Step> block, Action lower)
    {
        List<Step> outer = steps;
        steps = block;
        lower();
        steps = outer;
    }

    /// <summary>Lowers two alternatives, and joins what they leave in the variables that existed before.</summary>
    private void Fork(Variable condition, Action then, Action otherwise, IOperation at)
    {
        var branch = new Branch(condition);
        Dictionary<object, Variable> before = values;
        values = new(before);
        Into(branch.Then, then);
        Dictionary<object, Variable> first = values;
        values = new(before);
        Into(branch.Else, otherwise);
        Dictionary<object, Variable> second = values;
        values = new(before);
        foreach (object key in before.Keys)
        {
            values[key] = first[key];
            if (first[key] != second[key])
            {
                Variable joined = values[key] = Declare(before[key].Type, at, (key as ISymbol)?.Name);
                branch.Then.Add(Copy(joined, first[key], at));
                branch.Else.Add(Copy(joined, second[key], at));
            }
        }

        steps.Add(branch);
    }

    private Variable Choose(Variable condition, Func<Variable> then, Func<Variable> otherwise, ITypeSymbol? type, IOperation at)
    {
        object key = new();
        values[key] = Default(type, at);
        Fork(condition, () => Set(key, then()), () => Set(key, otherwise()), at);
        Variable chosen = values[key];
        values.Remove(key);
        return chosen;
    }

    private void Set(object key, Variable value) => values[key] = value;

    private Variable Default(ITypeSymbol? type, IOperation at) => new($"default({spelling.Type(type, at)})", type);

    private Variable Truth(bool truth) => new(truth ? "true" : "false", Boolean);

    /// <summary>A method being inlined.</summary>
    private sealed record Frame(IMethodSymbol Method, Variable? This)
    {
        public object Result { get; } = new();

        public object HasReturned { get; } = new();

        /// <summary>For each enclosing loop, the key of the flag that stops it.</summary>
        public Stack<object> Stops { get; } = new();
    }
}
