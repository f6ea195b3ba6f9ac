using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

// Members and calls. A method that may be given something that depends on x is inlined; any other is called as it is.
internal sealed partial class Lowering
{
    private Variable? Instance(IOperation? instance) => instance is null ? null : Value(instance);

    private string Member(ISymbol member, Variable? instance, IOperation at) => $"{spelling.Receiver(member, instance, at)}.{CSharpText.Identifier(member.Name)}";

    /// <summary>Evaluates arguments in the order written, and gives them in the order of the parameters.</summary>
    private Variable[] Arguments(ImmutableArray<IArgumentOperation> arguments) =>
    [
        .. arguments.Select(argument => argument.Parameter is { RefKind: RefKind.None or RefKind.In } parameter
            ? (parameter.Ordinal, Value: Argument(argument.Value))
            : throw new NotDifferentiableException(argument, "a ref or out argument")).OrderBy(argument => argument.Ordinal).Select(argument => argument.Value),
    ];

    // In a method of a base class, "this" has that class's type, and overloads were chosen by it.
    private Variable Argument(IOperation value) => value is IInstanceReferenceOperation ? Cast(Value(value), value.Type, isChecked: false, value) : Value(value);

    private Variable Property(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = reference.Property;
        Variable? instance = Instance(reference.Instance);
        Variable[] arguments = Arguments(reference.Arguments);
        if (instance?.Gradient is not null)
        {
            return property.IsIndexer ? Element(instance, arguments[0], reference.Type, reference) : Compute(reference.Type, Member(property, instance, reference), Assignment.Discrete, reference);
        }

        effects.RequireRepeatable(property.GetMethod, reference);
        string text = property.IsIndexer ? $"{spelling.Receiver(property, instance, reference)}[{string.Join<Variable>(", ", arguments)}]" : Member(property, instance, reference);
        return Compute(reference.Type, text, null, reference, instance is null ? arguments : [instance, .. arguments]);
    }

    private Variable Call(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        Variable? instance = method.MethodKind == MethodKind.LocalFunction ? frames.Peek().This : Instance(call.Instance);
        Variable[] arguments = Arguments(call.Arguments);
        string list = $"({string.Join<Variable>(", ", arguments)})";
        if (instance?.Gradient is not null && method.Name == "Slice")
        {
            return Slice(instance, ".Slice" + list, call);
        }

        if (method.MethodKind == MethodKind.LocalFunction || method.ReturnsVoid
            || (arguments.Any(argument => argument.MayBeActive) && (method.IsAbstract || host.BodyOf(method) is not null)))
        {
            return Inline(method, instance, arguments, call);
        }

        effects.RequireRepeatable(method, call);
        string? rule = !method.IsStatic || !method.ContainingType.IsMath() ? null
            : call.Type?.SpecialType == SpecialType.System_Boolean || method.Name == "Sign" ? Assignment.Discrete
            : call.Type.IsReal() && arguments.All(argument => argument.IsReal) && TextAlgebra.HasRule(method.Name, arguments.Length) ? method.Name : null;
        string types = method.IsGenericMethod ? $"<{string.Join(", ", method.TypeArguments.Select(type => spelling.Type(type, call)))}>" : "";
        if (rule is null && method.ContainingType.IsMath() && arguments.Any(argument => argument.MayBeActive))
        {
            throw new NotDifferentiableException(call, $"the call to '{method.Name}', for which there is no derivative rule");
        }

        string text = Member(method, instance, call) + types + list;
        return rule == Assignment.Discrete ? Decide(call.Type, text, method.Name, call, arguments) : Compute(call.Type, text, rule, call, instance is null ? arguments : [instance, .. arguments]);
    }

    private void CallForEffect(IInvocationOperation call)
    {
        // Checks are left out: the function itself still makes them.
        IMethodSymbol method = call.TargetMethod;
        if (!Effects.IsCheck(method))
        {
            _ = host.BodyOf(method) is null ? throw new NotDifferentiableException(call, $"the call to '{method.Name}', whose side effects would be repeated") : Call(call);
        }
        else if (Within(call).FirstOrDefault(inner => Effects.Target(inner) is not null || inner is IArgumentOperation { Parameter.RefKind: RefKind.Out }) is { } effect)
        {
            throw Unsupported(effect);
        }
    }

    private Variable Inline(IMethodSymbol called, Variable? instance, Variable[] arguments, IOperation? call)
    {
        IMethodSymbol method = called.Definition();
        IBlockOperation? body = host.BodyOf(method);
        string? reason = method.CanBeOverridden() ? "which can be overridden"
            : body is null ? "whose source is not in this project"
            : frames.Any(outer => SymbolEqualityComparer.Default.Equals(outer.Method, method)) ? "which is recursive"
            : method.IsGenericMethod ? "which is generic"
            : method.RefKind != RefKind.None || method.Parameters.Length != arguments.Length ? "whose signature is not supported"
            : null;
        if (reason is not null)
        {
            throw new NotDifferentiableException(call, $"{(call is null ? "the method" : "the call to")} '{method.Name}', {reason}");
        }

        if (body!.Descendants().FirstOrDefault(inner => inner is IInvalidOperation || inner.Type?.TypeKind == TypeKind.Error) is { } invalid)
        {
            throw new NotDifferentiableException(invalid, "code that does not compile");
        }

        var frame = new Frame(method, $"{instance}" == "base" ? spelling.This : instance);
        Dictionary<object, Variable> caller = values;
        values = method.MethodKind == MethodKind.LocalFunction ? new(caller) : [];
        foreach (IParameterSymbol parameter in method.Parameters)
        {
            // A real x needs a local of its own, which the limit method makes a series.
            Variable argument = arguments[parameter.Ordinal];
            Set(parameter, call is null && !argument.IsReal ? argument : Hold(argument, parameter.Type, parameter.Name, call ?? body!));
        }

        Set(frame.Result, Default(method.ReturnsVoid ? Boolean : method.ReturnType, call ?? body!));
        Set(frame.HasReturned, Truth(false));
        frames.Push(frame);
        Statements([body!]);
        frames.Pop();
        Variable result = values[frame.Result];
        values = caller;
        return call is null || method.ReturnsVoid ? result : Hold(result, method.ReturnType, null, call);
    }
}
