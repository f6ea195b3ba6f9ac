using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Lowering;

// What can be assigned, and the assignments.
internal sealed partial class Lowerer
{
    private static Place ReadOnly(Variable value) => Foreign(() => value);

    private static Place Foreign(Func<Variable> read) => new(read, (_, at) =>
        throw new NotDifferentiableException(at, "an assignment to something other than the method's own variables and arrays"));

    // A local function shares the locals of the method that declares it.
    private Slot SlotOf(ILocalSymbol local)
    {
        Frame owner = frame.Stack.FirstOrDefault(outer => outer.Method.HasDefinitionOf(local.ContainingSymbol)) ?? frame;
        return new($"{owner.Path}/{local.Name}@{CSharpText.Number(local.Locations[0].SourceSpan.Start)}", local.Name);
    }

    private Place PlaceOf(Slot slot) => new(() => values[slot], (value, at) => Set(slot, Hold(value, slot.Name, at)));

    /// <summary>A place for a value that has none, such as an argument or a struct under construction.</summary>
    private Place Temporary(Variable value, string role, string? name, IOperation at)
    {
        var slot = new Slot(Site(at, role), name);
        values[slot] = value;
        return PlaceOf(slot);
    }

    private Place? Bound(ISymbol symbol)
    {
        for (Frame? outer = frame; outer is not null; outer = outer.Method.MethodKind == MethodKind.LocalFunction ? outer.Caller : null)
        {
            if (outer.Places.TryGetValue(symbol, out Place place))
            {
                return place;
            }
        }

        return null;
    }

    /// <summary>Evaluates the operands of an expression, and gives the place that it stands for.</summary>
    private Place PlaceOf(IOperation target) => target switch
    {
        { ConstantValue.HasValue: true } => ReadOnly(Value(target)),
        ILocalReferenceOperation reference => PlaceOf(reference.Local, target),
        IParameterReferenceOperation reference => PlaceOf(reference.Parameter, target),
        IDeclarationExpressionOperation declaration => PlaceOf(declaration.Expression),
        IDiscardOperation => new(() => Default(TypeOf(target), target), (_, _) => { }),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => frame.This ?? throw Unsupported(target),
        IInstanceReferenceOperation or IConditionalAccessInstanceOperation => subjects.Count > 0 ? subjects.Peek() : throw Unsupported(target),
        IFieldReferenceOperation field => Member(field.Field.CorrespondingTupleField ?? field.Field, Receiver(field.Instance), field),
        IPropertyReferenceOperation property => Property(property),
        IArrayElementReferenceOperation element => Indexed(Value(element.ArrayReference), element.Indices, element),
        IImplicitIndexerReferenceOperation indexer => Indexed(indexer),
        _ => ReadOnly(Value(target)),
    };

    private Place PlaceOf(ILocalSymbol local, IOperation at)
    {
        if (Bound(local) is { } place)
        {
            return place;
        }

        Slot slot = SlotOf(local);
        ITypeSymbol? type = frame.Types.Apply(local.Type);
        return PlaceOf(slot) with { Read = () => values.TryGetValue(slot, out Variable value) ? value : Default(type, at) };
    }

    private Place PlaceOf(IParameterSymbol parameter, IOperation at)
    {
        if (Bound(parameter) is { } place)
        {
            return place;
        }

        if (parameter.ContainingSymbol.IsExtensionBlock() && frame.This is { } extended)
        {
            return extended;
        }

        if (frame.This is { } owner && owner.Read() is Compound compound && compound.Parts.ContainsKey(CapturedName(parameter)))
        {
            return PartOf(owner, CapturedName(parameter), at);
        }

        return parameter.IsPrimary() && parameter.ContainingType.HasDefinitionOf(host.Type) && frame.This?.Read() == self
            ? Foreign(() => Compute(parameter.Type, $"{CSharpText.Identifier(parameter.Name)}", at, Cost.Cheap))
            : throw new NotDifferentiableException(at, $"the use of '{parameter.Name}', a constructor parameter of another object or of a base class");
    }

    /// <summary>What a member is used on: the struct itself, which the member may change, or the present value of a reference.</summary>
    private Place? Receiver(IOperation? instance)
    {
        if (instance is null)
        {
            return null;
        }

        bool isStruct = TypeOf(instance) is { IsValueType: true } type && type.SpanElement() is null;
        return isStruct ? PlaceOf(instance) : ReadOnly(Value(instance));
    }

    private Place Member(ISymbol member, Place? receiver, IOperation at)
    {
        ITypeSymbol? type = frame.Types.Apply((member as IFieldSymbol)?.Type ?? ((IPropertySymbol)member).Type);
        Variable Read()
        {
            Variable? owner = receiver?.Read();
            return owner is Compound compound and not Window
                ? Part(compound, FieldName(member), at)
                : Compute(type, Access(member, owner, at), at, Cost.Cheap);
        }

        if (receiver is not null && CanTakeApart(member.ContainingType))
        {
            return PartOf(receiver, FieldName(member), at) with { Read = Read };
        }

        bool isOwn = receiver is not null && member.ContainingType.IsReferenceType && receiver.Read().IsOwn;
        return isOwn ? new(Read, (value, blame) => Mutate($"{Access(member, receiver!.Read(), at)} = {value}", blame)) : Foreign(Read);
    }

    private void Mutate(Code statement, IOperation at, params Variable[] outputs) =>
        Add(new Mutation(statement.Map(value => Passive(value, at)), outputs));

    private Variable Assign(ISimpleAssignmentOperation assignment)
    {
        Place target = assignment.IsRef ? throw Unsupported(assignment) : PlaceOf(assignment.Target);
        Variable value = Value(assignment.Value);
        target.Write(value, assignment);
        return value;
    }

    private Variable Assign(ICompoundAssignmentOperation update)
    {
        Place target = PlaceOf(update.Target);

        // C# 14 lets an operator change its left operand in place.
        if (update.OperatorMethod is { IsStatic: false } inPlace)
        {
            Inline(inPlace, target, [ReadOnly(Value(update.Value))], update);
            return target.Read();
        }

        Variable old = target.Read();
        Variable change = Value(update.Value);
        bool isWidened = old.IsReal && change.IsReal && !update.InConversion.IsIdentity;
        Variable left = isWidened ? Cast(old, change.Type, update.IsChecked, update) : old;
        if (update.OperatorMethod is { } method && !update.InConversion.IsIdentity)
        {
            left = Cast(left, frame.Types.Apply(method.Parameters[0].Type), update.IsChecked, update);
        }

        Variable result = Binary(update.OperatorKind, update.OperatorMethod, left, change, left.Type, update.IsChecked, update);
        result = Cast(result, old.Type, update.IsChecked, update);
        target.Write(result, update);
        return result;
    }

    private Variable Assign(IIncrementOrDecrementOperation change)
    {
        Place target = PlaceOf(change.Target);
        Variable old = target.Read();
        if (!old.IsReal && change.OperatorMethod is not null)
        {
            throw Unsupported(change);
        }

        BinaryOperatorKind kind = change.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        Variable result = Binary(kind, null, old, old.IsReal ? Real(1, old.Type) : Number(1), old.Type, change.IsChecked, change);
        target.Write(result, change);
        return change.IsPostfix ? old : result;
    }

    // C# finds all the places first, then all the values, and only then assigns.
    private Variable Assign(IDeconstructionAssignmentOperation assignment)
    {
        Func<Variable, Action> prepare = Targets(assignment.Target, assignment);
        IOperation whole = assignment.Value is IConversionOperation { IsImplicit: true, Operand: { Type: { IsTupleType: false } } inner } ? inner : assignment.Value;
        Variable value = Value(whole);
        prepare(value)();
        return value;
    }

    private Action Deconstruct(IOperation target, Variable value, IOperation at) => Targets(target, at)(value);

    /// <summary>Finds the places of a deconstruction. The result takes a value apart, and its result assigns the parts.</summary>
    private Func<Variable, Action> Targets(IOperation target, IOperation at)
    {
        if (((target as IDeclarationExpressionOperation)?.Expression ?? target) is not ITupleOperation tuple)
        {
            Place place = PlaceOf(target);
            return value =>
            {
                Variable converted = target is IDiscardOperation ? value : Cast(value, TypeOf(target), isChecked: false, at);
                return () => place.Write(converted, at);
            };
        }

        Func<Variable, Action>[] targets = [.. tuple.Elements.Select(element => Targets(element, at))];
        return value =>
        {
            List<Action> writes = [.. Positions(value, targets.Length, at).Select((part, k) => targets[k](part))];
            return () => writes.ForEach(write => write());
        };
    }
}
