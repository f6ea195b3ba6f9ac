using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Differentiation;

// Statements. Jumps disappear: what follows an if that may jump is lowered inside each of its arms, and a jump out of a
// loop sets a flag that the loop tests.
internal sealed partial class Lowering
{
    private static IEnumerable<IOperation> Within(IOperation operation)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return operation is ILocalFunctionOperation ? [] : operation.ChildOperations.SelectMany(Within).Prepend(operation);
    }

    private static bool Returns(IOperation operation) => Within(operation).Any(inner => inner is IReturnOperation);

    private static ISymbol? Named(IOperation? target) => (ISymbol?)(target as ILocalReferenceOperation)?.Local ?? (target as IParameterReferenceOperation)?.Parameter;

    private void Statements(IEnumerable<IOperation> statements) => Continue(ImmutableStack.CreateRange(statements.Reverse()));

    private void Continue(ImmutableStack<IOperation> rest)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Frame frame = frames.Peek();
        while (!rest.IsEmpty)
        {
            rest = rest.Pop(out IOperation statement);
            switch (statement)
            {
                case IBlockOperation or IVariableDeclarationGroupOperation or IVariableDeclarationOperation:
                    rest = statement.ChildOperations.Reverse().Aggregate(rest, (stack, child) => stack.Push(child));
                    break;
                case IVariableDeclaratorOperation { Symbol: { IsRef: false } local } declarator:
                    Set(local, declarator.Initializer is { } initializer ? Hold(Value(initializer.Value), local.Type, local.Name, statement) : Default(local.Type, statement));
                    break;
                case IExpressionStatementOperation expression:
                    Effect(expression.Operation);
                    break;
                case IConditionalOperation choice:
                    bool jumps = Within(choice).Any(inner => inner is IReturnOperation or IBranchOperation);
                    ImmutableStack<IOperation> tail = jumps ? rest : ImmutableStack<IOperation>.Empty;
                    Fork(Value(choice.Condition), () => Continue(tail.Push(choice.WhenTrue)), () => Continue(choice.WhenFalse is null ? tail : tail.Push(choice.WhenFalse)), choice);
                    rest = jumps ? rest.Clear() : rest;
                    break;
                case ILoopOperation loop:
                    Iterate(loop);
                    if (Returns(loop))
                    {
                        Fork(values[frame.HasReturned], Stop, () => Continue(rest), loop);
                        return;
                    }

                    break;
                case IReturnOperation { Kind: OperationKind.Return } exit:
                    Set(frame.Result, exit.ReturnedValue is null ? values[frame.Result] : Value(exit.ReturnedValue));
                    Set(frame.HasReturned, frame.Stops.Count > 0 ? Truth(true) : values[frame.HasReturned]);
                    Stop();
                    return;
                case IBranchOperation { BranchKind: BranchKind.Break }:
                    Stop();
                    return;
                case IBranchOperation { BranchKind: BranchKind.Continue }:
                    return;
                case IThrowOperation:
                    Throw();
                    return;
                case IEmptyOperation or ILocalFunctionOperation:
                    break;
                default:
                    throw Unsupported(statement);
            }
        }
    }

    private void Stop()
    {
        if (frames.Peek().Stops is { Count: > 0 } stops)
        {
            Set(stops.Peek(), Truth(true));
        }
    }

    // The user's method takes the same path, so calling it throws the user's own exception.
    private void Throw()
    {
        steps.Add(new Verbatim(original + ";"));
        steps.Add(new Verbatim("throw new global::System.InvalidOperationException(\"The function gave two different outcomes at the same point.\");"));
    }

    private void Effect(IOperation effect)
    {
        if (effect is IInvocationOperation call)
        {
            CallForEffect(call);
            return;
        }

        IOperation target = Effects.Target(effect) ?? throw Unsupported(effect);
        if (Named(target) is not { } symbol || !values.TryGetValue(symbol, out Variable? old) || !SymbolEqualityComparer.Default.Equals(symbol.ContainingSymbol, frames.Peek().Method))
        {
            throw new NotDifferentiableException(effect, "an assignment to something other than one of the method's own local variables");
        }

        Variable assigned = effect switch
        {
            ISimpleAssignmentOperation { IsRef: false } simple => Value(simple.Value),
            ICompoundAssignmentOperation { OperatorMethod: null } compound when !compound.Value.Type.IsReal() || compound.InConversion.IsIdentity =>
                Arithmetic(compound.OperatorKind, old, Value(compound.Value), compound.IsChecked, effect),
            IIncrementOrDecrementOperation { OperatorMethod: null } change => Arithmetic(
                change.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract, old, new("1", Integer), change.IsChecked, effect),
            _ => throw Unsupported(effect),
        };
        Set(symbol, Hold(assigned, target.Type!, symbol.Name, effect));
    }

    private void Iterate(ILoopOperation loop)
    {
        switch (loop)
        {
            case IForLoopOperation counted:
                Statements(counted.Before);
                Repeat(loop, null, () => counted.Condition is null ? Truth(true) : Value(counted.Condition), () => { }, () => Statements(counted.AtLoopBottom));
                break;
            case IWhileLoopOperation { ConditionIsTop: true, Condition: { } condition }:
                Repeat(loop, null, () => Value(condition), () => { }, () => { });
                break;
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item } each:
                IterateOver(each, item.Symbol);
                break;
            default:
                throw Unsupported(loop);
        }
    }

    private void IterateOver(IForEachLoopOperation loop, ILocalSymbol item)
    {
        IOperation source = loop.Collection is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : loop.Collection;
        bool isList = source.Type.Is("System.Collections.Generic", "List`1") || source.Type.Is("System.Collections.Generic", "IReadOnlyList`1");
        ITypeSymbol? element = source.Type switch
        {
            IArrayTypeSymbol { Rank: 1 } array => array.ElementType,
            INamedTypeSymbol named when isList || named.Is("System.Collections.Immutable", "ImmutableArray`1") => named.TypeArguments[0],
            var other => other?.SpanElement(isReadOnly: true) ?? other?.SpanElement(isReadOnly: false),
        };
        if (element is null || item.RefKind == RefKind.Ref)
        {
            throw new NotDifferentiableException(source, "a foreach that does not read a one-dimensional array, a span or a list");
        }

        Variable collection = Value(source);
        object index = new();
        Set(index, new("0", Integer));
        Repeat(
            loop,
            index,
            () => Compute(Boolean, $"{values[index]} < {collection}.{(isList ? "Count" : "Length")}", Assignment.Discrete, loop),
            () => Set(item, Cast(Element(collection, values[index], element, source), item.Type, isChecked: false, source)),
            () => Set(index, Compute(Integer, $"{values[index]} + 1", Assignment.Discrete, loop)));
    }

    private void Repeat(ILoopOperation source, object? index, Func<Variable> test, Action begin, Action advance)
    {
        Frame frame = frames.Peek();
        object stop = new();
        bool returns = Returns(source);
        bool stops = returns || Within(source).Any(inner => inner is IBranchOperation { BranchKind: BranchKind.Break });
        Set(stop, Truth(false));
        IEnumerable<object?> changed = Within(source).Select(inner => Named(Effects.Target(inner)));
        object[] keys = [.. changed.Concat([index, stops ? stop : null, returns ? frame.Result : null, returns ? frame.HasReturned : null]).OfType<object>().Where(values.ContainsKey).Distinct()];
        Variable Version(object key) => Declare(values[key].Type, source, (key as ISymbol)?.Name);

        Assignment[] entries = [.. keys.Select(key => Copy(Version(key), values[key], source))];
        for (int k = 0; k < keys.Length; k++)
        {
            entries[k].Target.MayBeActive = entries[k].Target.IsReal;
            Set(keys[k], entries[k].Target);
        }

        var loop = new Loop();
        Dictionary<object, Variable> after = new(values);
        frame.Stops.Push(stop);
        Into(loop.Test, () => loop.Condition = stops ? Choose(values[stop], () => Truth(false), test, Boolean, source) : test());
        Into(loop.Body, () =>
        {
            begin();
            Statements([source.Body]);
            (stops ? () => Fork(values[stop], () => { }, advance, source) : advance)();
        });
        frame.Stops.Pop();
        for (int k = 0; k < keys.Length; k++)
        {
            Variable current = entries[k].Target, next = Version(keys[k]), final = after[keys[k]] = Version(keys[k]);
            loop.Body.Add(Copy(next, values[keys[k]], source));
            loop.Carried.Add(new((keys[k] as ISymbol)?.Name ?? "return", entries[k], Copy(current, next, source), Copy(final, current, source)));
        }

        values = after;
        steps.Add(loop);
    }
}
