using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Lowering;

/// <summary>
/// Turns a method into a <see cref="Routine"/>. This part holds the state and makes steps. A value that depends on x gets
/// into a step only through <see cref="Apply"/>, which has a derivative, or <see cref="Decide"/>, whose result is discrete.
/// All else goes through <see cref="Passive"/>, which refuses it.
/// </summary>
internal sealed partial class Lowerer
{
    // Helpers that call each other twice can multiply without end, and the compiler should not hang on them.
    private const int MostLocals = 20_000;

    private readonly Host host;
    private readonly Effects effects;
    private readonly Facts facts;
    private readonly Spelling spelling;
    private readonly Parameters parameters;
    private readonly Variable self;
    private readonly Variable yes;
    private readonly Variable no;
    private readonly HashSet<string> taken;
    private readonly SortedSet<string> imports = new(StringComparer.Ordinal);

    // What an object initializer, a pattern or a "?." implicitly applies to.
    private readonly Stack<Place> subjects = new();

    private Frame frame;
    private List<Step> steps = [];
    private Dictionary<Slot, Variable> values = [];
    private string? source;
    private int locals;

    private Lowerer(Host host, Effects effects, Facts facts, IMethodSymbol method)
    {
        this.host = host;
        this.effects = effects;
        this.facts = facts;
        spelling = new(host);
        self = new(host.Type) { Literal = "this" };
        yes = new(Boolean) { Literal = "true" };
        no = new(Boolean) { Literal = "false" };
        frame = new(method, "", null, new(host.Compilation), null);

        // No qualifier could reach past a local to a primary constructor's parameter.
        taken = [.. host.Type.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Select(parameter => parameter.Name)];
        taken.UnionWith(host.TypeParameters.Concat(facts.QuotedNames));
        var names = new NameScope(taken);
        string x = names.New(method.Parameters[0].Name);
        parameters = method.Parameters[0].Type.IsReal()
            ? new(x, names.New(method.Parameters.ElementAtOrDefault(1)?.Name ?? "i"), null, names.New("tape"))
            : new(x, null, names.New("gradient"), names.New("tape"));
        taken.UnionWith([x, parameters.Index ?? parameters.Gradient!, parameters.Tape]);
    }

    private ITypeSymbol Boolean => host.Compilation.GetSpecialType(SpecialType.System_Boolean);

    private ITypeSymbol Integer => host.Compilation.GetSpecialType(SpecialType.System_Int32);

    /// <summary>Lowers <c>T F(ReadOnlySpan&lt;T&gt; x)</c> or <c>T F(T x[, int i])</c>.</summary>
    /// <exception cref="NotDifferentiableException">It has something that cannot be followed.</exception>
    public static Routine Lower(Host host, IMethodSymbol method)
    {
        var effects = new Effects(host);
        var facts = new Facts();
        while (true)
        {
            facts.HaveGrown = false;
            try
            {
                Routine routine = new Lowerer(host, effects, facts, method).Run(method);
                if (!facts.HaveGrown)
                {
                    return routine;
                }
            }
            catch (NotDifferentiableException) when (facts.HaveGrown)
            {
                // The fault may come from an assumption that has since been corrected.
            }
        }
    }

    private static bool IsWhole(ITypeSymbol? type) => type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64;

    private static bool DependsOnX(Variable? value) => value switch
    {
        Window window => window.Region.IsActive,
        Compound compound => compound.Parts.Values.Any(DependsOnX),
        _ => value is { IsActive: true },
    };

    /// <summary>Whether it is more than an ordinary variable that does not depend on x.</summary>
    private static bool IsTracked(Variable? value) => value is Compound or Unusable or { IsActive: true };

    private static NotDifferentiableException Unsupported(IOperation at) => new(at, at switch
    {
        IInvalidOperation => "code that does not compile",
        IAssignmentOperation or IIncrementOrDecrementOperation => "this form of assignment",
        IPatternOperation => "this kind of pattern",
        _ => at.Type is null ? "this kind of statement" : "this kind of expression",
    });

    // A conversion that the user did not write is blamed on the call that needs it.
    private static NotDifferentiableException Escape(IOperation at) =>
        at is IConversionOperation { IsImplicit: true, Parent: IArgumentOperation { Parent: IInvocationOperation { TargetMethod.IsExtensionMethod: true } call } }
            ? Escape(call)
            : new(at, EscapePhrase(at));

    private static string EscapePhrase(IOperation at) => at switch
    {
        IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } => "the call to a delegate with a value that depends on x",
        IInvocationOperation { TargetMethod: var method } when method.ContainingType.IsMath() =>
            $"the call to '{method.Name}', for which there is no derivative rule",
        IInvocationOperation call => $"the call to '{call.TargetMethod.Name}', whose source is not in this project",
        _ => "this operation on a value that depends on x",
    };

    private Routine Run(IMethodSymbol method)
    {
        ITypeSymbol type = method.Parameters[0].Type;
        var x = new Variable(type, spelling.Type(type, null)) { Literal = parameters.X, Name = parameters.X, IsActive = true };
        var length = new Variable(Integer) { Literal = parameters.X + ".Length" };
        Variable first = x.IsReal ? x : new Window(type, new() { IsInput = true, IsActive = true }, Number(0), length, Number(1));
        Variable[] arguments = method.Parameters.Length == 2 ? [first, new(Integer) { Literal = parameters.Index }] : [first];
        Variable result = Inline(Resolve(method, self, null), method.IsStatic ? null : ReadOnly(self), [.. arguments.Select(ReadOnly)], null);

        string receiver = method.IsStatic ? spelling.Type(method.ContainingType, null) : "this";
        string call = $"{receiver}.{CSharpText.Identifier(method.Name)}({parameters.X}{(arguments.Length == 2 ? ", " + parameters.Index : "")})";
        return new(parameters, x, Usable(result), steps, call, taken, imports);
    }

    private ITypeSymbol? TypeOf(IOperation operation) => frame.Types.Apply(operation.Type);

    /// <summary>What identifies an operation of the present call in every pass.</summary>
    private string Site(IOperation at, string role) =>
        $"{frame.Path}/{role}@{CSharpText.Number(at.Syntax.SpanStart)}+{CSharpText.Number(at.Syntax.Span.Length)}";

    private Variable Number(int value) => Constant(value, Integer, null);

    private Variable Constant(object? value, ITypeSymbol? type, IOperation? at) => value is null ? Default(type, at) : new(type)
    {
        Literal = spelling.Constant(value, type, at),
        Constant = value switch { double real => real, float real => real, int whole => whole, _ => null },
    };

    private Variable Default(ITypeSymbol? type, IOperation? at) => new(type)
    {
        Literal = spelling.Constant(type?.SpecialType switch
        {
            SpecialType.System_Double => 0.0,
            SpecialType.System_Single => 0f,
            SpecialType.System_Int32 => 0,
            _ => (object?)null,
        }, type, at),
        IsDefault = true,
    };

    private Variable Declare(ITypeSymbol? type, IOperation? at, string? name = null)
    {
        host.CancellationToken.ThrowIfCancellationRequested();
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return ++locals <= MostLocals
            ? new(type, spelling.Type(type, at)) { Name = name }
            : throw new NotDifferentiableException(null, "a method with this many operations");
    }

    private void Add(Step step)
    {
        step.Source = source;
        steps.Add(step);
    }

    private static Variable Usable(Variable value) => value is Unusable unusable ? throw unusable.Fault : value;

    /// <summary>A value as ordinary C#, for code that has no derivative.</summary>
    private Variable Passive(Variable value, IOperation at)
    {
        switch (Usable(value))
        {
            case { IsActive: true } or Window { Region.IsActive: true }:
                throw Escape(at);
            case Window window:
                // The next pass makes it a real array.
                facts.LearnEscape(window.Region);
                return Default(window.Type, at);
            case Compound compound:
                return Assemble(compound, at);
            default:
                return value;
        }
    }

    /// <summary>Computes something that does not depend on x.</summary>
    private Variable Compute(ITypeSymbol? type, Code code, IOperation at, Cost cost = Cost.Repeatable, params Variable[] outputs)
    {
        Code plain = code.Map(value => Passive(value, at));
        Variable target = Declare(type, at);
        Add(new Assignment(target, plain) { Cost = cost, Outputs = outputs });
        return target;
    }

    /// <summary>Computes a real by an operation that has a derivative.</summary>
    private Variable Apply(string rule, ITypeSymbol? type, Code code, IOperation at, params Variable[] operands)
    {
        if (!operands.Any(operand => operand.IsActive))
        {
            bool isCheap = rule is Assignment.Copy or "+" or "-" or "*" or "neg";
            return Compute(type, code, at, isCheap ? Cost.Cheap : Cost.Repeatable);
        }

        Variable target = Declare(type, at);
        target.IsActive = true;
        Add(new Assignment(target, code, rule, [.. operands.Select(Usable)]));
        return target;
    }

    /// <summary>Computes a truth value or an integer from reals.</summary>
    private Variable Decide(string test, ITypeSymbol? type, Code code, IOperation at, params Variable[] operands)
    {
        Variable target = Declare(type, at);
        Add(new Assignment(target, code, null, [.. operands.Select(Usable)]) { Test = test });
        return target;
    }

    private Assignment Copy(Variable target, Variable value)
    {
        target.IsActive |= value.IsActive;
        return new(target, $"{Usable(value)}", Assignment.Copy, value) { Source = source, Cost = Cost.Cheap };
    }

    /// <summary>A new local with the same value.</summary>
    private Variable Duplicate(Variable value, string? name, IOperation? at)
    {
        Variable target = Declare(value.Type, at, name);
        target.IsOwn = value.IsOwn;
        Add(Copy(target, value));
        return target;
    }

    /// <summary>A value under the name that the user has given it.</summary>
    private Variable Hold(Variable value, string? name, IOperation? at)
    {
        if (value is Compound compound)
        {
            return compound.Map((part, inner) => compound is Window && inner.Literal is not null ? inner : Hold(inner, PartName(name, part), at));
        }

        // A constant gets a local, or else the compiler would fold it and reject a division by zero that never runs.
        if (value.Literal is not null && !value.IsDefault && value.Literal != parameters.Index && value != self)
        {
            return Duplicate(value, name, at);
        }

        value.Name ??= value.Literal is null ? name : null;
        return value;
    }

    private static string? PartName(string? whole, string part) => whole is null ? null : whole + part;

    private void Into(List<Step> block, Action lower)
    {
        List<Step> outer = steps;
        steps = block;
        lower();
        steps = outer;
    }
}
