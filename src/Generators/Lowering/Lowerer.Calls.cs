using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Lowering;

// Members and calls. A method that is given something that depends on x is inlined; any other is called as it is.
internal sealed partial class Lowerer
{
    private const string Base = "base";

    private static bool IsOutput(IParameterSymbol parameter) => parameter.RefKind is RefKind.Ref or RefKind.Out;

    private static NotDifferentiableException Repeats(IMethodSymbol method, IOperation at) =>
        new(at, $"the use of '{(method.AssociatedSymbol ?? method).Name}', whose side effects would be repeated");

    private void RequireRepeatable(IMethodSymbol? method, IOperation at)
    {
        if (effects.HasEffect(method))
        {
            throw Repeats(method!, at);
        }
    }

    /// <summary>What goes before the dot or the bracket to reach a member.</summary>
    private Code Owner(ISymbol member, Variable? instance, IOperation at)
    {
        ITypeSymbol? owner = frame.Types.Apply(ConstrainedType(at) ?? member.ContainingType);
        bool isHidden = instance is { Literal: not Base } && (Spelling.IsHidden(member, instance.Type)
            || (owner is { TypeKind: TypeKind.Interface } && instance.Type is { TypeKind: not TypeKind.Interface }));
        spelling.Require(member, isHidden ? owner : instance?.Type, at);
        if (instance is null)
        {
            return $"{spelling.Type(owner, at)}";
        }

        return isHidden ? $"(({spelling.Type(owner, at)}){instance})" : (Code)$"{instance}";
    }

    private Code Access(ISymbol member, Variable? instance, IOperation at) => $"{Owner(member, instance, at)}.{CSharpText.Identifier(member.Name)}";

    /// <summary>The T of a use of a static member of an interface, such as <c>T.Sqrt(v)</c>.</summary>
    private ITypeSymbol? ConstrainedType(IOperation? at) => frame.Types.Apply(at switch
    {
        IInvocationOperation { Instance: null } call => call.ConstrainedToType,
        IMemberReferenceOperation { Instance: null } member => member.ConstrainedToType,
        IBinaryOperation binary => binary.ConstrainedToType,
        IUnaryOperation unary => unary.ConstrainedToType,
        ICompoundAssignmentOperation update => update.ConstrainedToType,
        _ => null,
    });

    private IMethodSymbol ResolveOperator(IMethodSymbol method, IOperation at) => method.Dispatch(ConstrainedType(at)) ?? method;

    private IMethodSymbol Resolve(IMethodSymbol method, Variable? instance, IOperation? at) => method.Dispatch(instance?.Type ?? ConstrainedType(at))
        ?? throw new NotDifferentiableException(at, $"{(at is null ? "the method" : "the call to")} '{method.Name}', which can be overridden");

    /// <summary>Evaluates arguments in the order written, and gives them in the order of the parameters.</summary>
    private Place[] Arguments(ImmutableArray<IArgumentOperation> arguments)
    {
        Place Argument(IArgumentOperation argument)
        {
            if (argument.Parameter is { } parameter && IsOutput(parameter))
            {
                return PlaceOf(argument.Value);
            }

            // A variable that is passed by "in" can still change through another parameter.
            if (argument is { Parameter.RefKind: not RefKind.None, Value: ILocalReferenceOperation or IParameterReferenceOperation or IFieldReferenceOperation }
                or { Parameter.RefKind: not RefKind.None, Value: IArrayElementReferenceOperation or IPropertyReferenceOperation { Property.RefKind: not RefKind.None } })
            {
                return Foreign(PlaceOf(argument.Value).Read);
            }

            // In a method of a base class, "this" has that class's type, and overloads were chosen by it.
            Variable value = Value(argument.Value);
            return ReadOnly(value == self ? Cast(value, TypeOf(argument.Value), isChecked: false, argument) : value);
        }

        return [.. arguments.Select(argument => (argument.Parameter?.Ordinal, Place: Argument(argument))).ToList().OrderBy(pair => pair.Ordinal).Select(pair => pair.Place)];
    }

    private Place Property(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = reference.Property;
        if (ConstrainedType(reference) is { } number && number.IsReal())
        {
            return ReadOnly(NamedNumber(property.Name, number, reference));
        }

        Place? receiver = Receiver(reference.Instance);
        bool isCollection = TypeOf(reference.Instance ?? reference) is var type && (type is IArrayTypeSymbol || type.ItemType() is not null);
        if (receiver is not null && isCollection && !property.ContainingType.IsExtensionBlock())
        {
            Variable collection = receiver.Read();
            if (property.IsIndexer)
            {
                return Indexed(collection, [reference.Arguments[0].Value], reference);
            }

            if (collection is Window window && property.Name is "Length" or "Count" or "IsEmpty")
            {
                Variable length = Product(window.Length, window.Columns, reference);
                return ReadOnly(property.Name == "IsEmpty" ? Compute(Boolean, $"{length} == 0", reference) : length);
            }
        }

        return Property(property, receiver, Arguments(reference.Arguments), reference.Instance?.Syntax is not BaseExpressionSyntax, reference);
    }

    private Place Property(IPropertySymbol property, Place? receiver, Place[] arguments, bool isVirtual, IOperation at)
    {
        bool isLength = property.Name is "Length" or "Count" && (property.ContainingType.SpecialType == SpecialType.System_Array || property.ContainingType.ItemType() is not null);
        if (isLength || (host.IsAutomatic(property) && !property.CanBeOverridden()))
        {
            return Member(property, receiver, at);
        }

        return new(
            () => Invoke(property.GetMethod ?? throw Unsupported(at), receiver, arguments, isVirtual, at),
            (value, blame) =>
            {
                if (receiver?.Read() is { IsOwn: true } owner)
                {
                    Mutate($"{Spell(property.GetMethod ?? throw Unsupported(blame), owner, [.. arguments.Select(argument => argument.Read())], at)} = {value}", blame);
                }
                else if (receiver is not null && CanTakeApart(property.ContainingType) && property.SetMethod is { } setter)
                {
                    Inline(setter, receiver, [.. arguments, ReadOnly(value)], blame);
                }
                else
                {
                    ReadOnly(value).Write(value, blame);
                }
            });
    }

    private Variable Call(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;

        // Checks are left out: the function itself still makes them.
        bool Changes(IOperation inner) => Effects.Changed(inner) is not null || (inner is IInvocationOperation other && effects.HasEffect(other.TargetMethod));
        bool isCheck = Effects.IsCheck(method) || (method.IsConditional() && !effects.HasEffect(method));
        if (call.IsOmitted() || (isCheck && !call.Descendants().Any(Changes)))
        {
            return no;
        }

        if (Effects.IsCheck(method))
        {
            Arguments(call.Arguments);
            return no;
        }

        if (call.Descendants().Any(inner => inner is IAnonymousObjectCreationOperation))
        {
            return Quote(call);
        }

        Place? receiver = method.MethodKind == MethodKind.LocalFunction ? frame.This : Receiver(call.Instance);
        Place[] arguments = Arguments(call.Arguments);
        return Library(call, receiver, arguments) ?? Invoke(method, receiver, arguments, call.Instance?.Syntax is not BaseExpressionSyntax, call);
    }

    private Variable Invoke(IMethodSymbol method, Place? receiver, Place[] arguments, bool isVirtual, IOperation at)
    {
        Variable? instance = receiver?.Read();
        IMethodSymbol? exact = isVirtual ? method.Dispatch(instance?.Type ?? ConstrainedType(at)) : method;
        Variable?[] inputs = [instance, .. arguments.Where((_, k) => method.Parameters[k].RefKind != RefKind.Out).Select(argument => argument.Read())];
        if (inputs.Any(DependsOnX) && host.Declares(exact ?? method))
        {
            return Inline(exact ?? Resolve(method, instance, at), receiver, arguments, at);
        }

        // Only the host's own methods can say "base".
        bool canSpell = method.MethodKind != MethodKind.LocalFunction
            && (isVirtual || (instance == self && frame.Method.ContainingType.HasDefinitionOf(host.Type)));
        if (exact is not null && host.BodyOf(exact) is not null)
        {
            if (!canSpell || method.ReturnsVoid)
            {
                return Inline(exact, receiver, arguments, at);
            }

            // What it changes may be its own scratch or a variable of the caller, and scratch that it is given need not escape.
            string site = Site(at, "call " + method.Name);
            if ((effects.HasEffect(exact) || inputs.Any(IsTracked)) && !facts.Has(site, Fact.CannotBeInlined))
            {
                try
                {
                    return Inline(exact, receiver, arguments, at);
                }
                catch (NotDifferentiableException) when (!facts.HaveGrown)
                {
                    facts.Learn(site, Fact.CannotBeInlined);
                    throw;
                }
            }
        }

        if (!canSpell)
        {
            throw Unsupported(at);
        }

        return CallAsWritten(exact ?? method, method, isVirtual ? receiver : ReadOnly(new(host.Type) { Literal = Base }), arguments, at);
    }

    /// <summary>Calls a method by the name that the user wrote. The exact one is the override that runs, if that is known.</summary>
    private Variable CallAsWritten(IMethodSymbol exact, IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at)
    {
        List<(Place Place, Variable Copy)> outputs = [];
        Variable Lend(Place place, Variable value)
        {
            outputs.Add((place, Duplicate(Passive(value, at), "output", at)));
            return outputs[outputs.Count - 1].Copy;
        }

        // A struct from elsewhere may change itself, unless it says that it does not.
        Variable? instance = receiver?.Read();
        bool mayChangeItself = at is IInvocationOperation { Instance: ILocalReferenceOperation { Local: var local } } && Bound(local) is null
            && method is { IsReadOnly: false, ContainingType: { IsValueType: true, IsReadOnly: false, IsTupleType: false } owner }
            && owner.OriginalDefinition.SpecialType == SpecialType.None && !host.Declares(method);
        instance = mayChangeItself ? Lend(receiver!, instance!) : instance;
        Variable[] operands = [.. method.Parameters.Zip(arguments, (parameter, argument) => parameter.RefKind switch
        {
            RefKind.Out => Lend(argument, Default(frame.Types.Apply(parameter.Type), at)),
            RefKind.Ref => Lend(argument, argument.Read()),
            _ => argument.Read(),
        })];

        Code code = Spell(method, instance, operands, at);
        bool changesOwn = instance is null ? operands.Any(operand => operand.IsOwn) : instance.IsOwn || mayChangeItself;
        if (effects.HasEffect(exact) && !(changesOwn && !host.Declares(method)))
        {
            // Scratch memory is not known to be the method's own until the pass in which it is a real array.
            foreach (Window window in operands.Prepend(instance).OfType<Window>().Where(window => !window.Region.IsActive))
            {
                facts.LearnEscape(window.Region);
            }

            throw Repeats(method, at);
        }

        Variable[] written = [.. outputs.Select(output => output.Copy)];
        Variable result = no;
        if (method.ReturnsVoid)
        {
            Mutate(code, at, written);
        }
        else
        {
            bool touchesOwn = operands.Prepend(instance).Any(operand => operand is { IsOwn: true });
            result = Compute(frame.Types.Apply(method.ReturnType), code, at, touchesOwn ? Cost.Once : Cost.Repeatable, written);
            result.IsOwn = !host.Declares(method) && (method.Name is "ToArray" or "ToList" or "Clone" || (touchesOwn && result.Type.SpanElement() is not null));
        }

        outputs.ForEach(output => output.Place.Write(output.Copy, at));
        return result;
    }

    /// <summary>A call of a method or of a getter.</summary>
    private Code Spell(IMethodSymbol method, Variable? instance, Variable[] operands, IOperation at)
    {
        List<Code> arguments = [.. method.Parameters.Zip(operands, (parameter, operand) => (Code)$"{Modifier(parameter)}{operand}")];
        List<ITypeSymbol> types = [.. method.TypeArguments];
        Code callee;
        if (method.ContainingType.IsExtensionBlock())
        {
            // The class around the block has each of its members as a static method, which needs no using directive.
            spelling.Require(method.AssociatedSymbol ?? method, null, at);
            callee = $"{spelling.Type(method.ContainingType.ContainingType, at)}.{CSharpText.Identifier(method.Name)}";
            types.InsertRange(0, method.ContainingType.TypeArguments);
            arguments.InsertRange(0, instance is null ? [] : [$"{instance}"]);
        }
        else if (method.AssociatedSymbol is IPropertySymbol property)
        {
            return property.IsIndexer ? $"{Owner(property, instance, at)}[{Code.Join(arguments)}]" : Access(property, instance, at);
        }
        else
        {
            callee = Access(method, instance, at);
        }

        string generic = types.Count == 0 ? "" : $"<{string.Join(", ", types.Select(type => spelling.Type(frame.Types.Apply(type), at)))}>";
        return $"{callee}{generic}({Code.Join(arguments)})";
    }

    private static string Modifier(IParameterSymbol parameter) => parameter.RefKind switch { RefKind.Ref => "ref ", RefKind.Out => "out ", _ => "" };

    private Variable Inline(IMethodSymbol called, Place? receiver, Place[] arguments, IOperation? at)
    {
        IBlockOperation body = host.BodyOf(called) ?? throw Refusal(called, "whose source is not in this project", at);
        Variable result = no;
        Within(called, receiver, arguments, at, () =>
        {
            values[frame.Result] = called.ReturnsVoid ? no : Default(frame.Types.Apply(frame.Method.ReturnType), at);
            Statement(body);
            result = values[frame.Result];
        });
        return Usable(result);
    }

    private static NotDifferentiableException Refusal(IMethodSymbol method, string reason, IOperation? at) =>
        new(at, $"{(at is null ? "the method" : "the call to")} '{(method.AssociatedSymbol ?? method).Name}', {reason}");

    /// <summary>Lowers something in the frame of a call.</summary>
    private void Within(IMethodSymbol called, Place? receiver, Place[] arguments, IOperation? at, Action lower)
    {
        IMethodSymbol method = called.Definition();
        if (frame.Stack.Any(outer => outer.Caller is not null && outer.Method.HasDefinitionOf(method)))
        {
            throw Refusal(method, "which is recursive", at);
        }

        if (method.RefKind == RefKind.Ref || method.IsAsync || method.Parameters.Length != arguments.Length)
        {
            throw Refusal(method, "whose signature is not supported", at);
        }

        if (host.BodyOf(method) is { } body && host.FirstError(body) is { } error)
        {
            throw new NotDifferentiableException(null, "code that does not compile") { Location = error };
        }

        Frame caller = frame;
        string? line = source;
        var inner = new Frame(method, at is null ? "" : Site(at, method.Name), receiver, caller.Types.Enter(called), caller);
        foreach (IParameterSymbol parameter in method.Parameters)
        {
            Place place = arguments[parameter.Ordinal];
            if (parameter.RefKind == RefKind.None)
            {
                var slot = new Slot($"{inner.Path}/{parameter.Name}", parameter.Name);
                Variable argument = Hold(place.Read(), parameter.Name, at);
                values[slot] = argument;
                place = PlaceOf(slot);
            }

            // The body of an indexer names the indexer's parameters.
            inner.Places[parameter] = place;
            inner.Places[(method.AssociatedSymbol as IPropertySymbol)?.Parameters.ElementAtOrDefault(parameter.Ordinal) ?? parameter] = place;
        }

        frame = inner;
        values[frame.HasReturned] = no;
        lower();
        foreach (Slot slot in values.Keys.Where(slot => slot.Id.StartsWith(inner.Path + "/", StringComparison.Ordinal)).ToList())
        {
            values.Remove(slot);
        }

        frame = caller;
        source = line;
    }
}
