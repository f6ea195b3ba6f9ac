using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

// Expressions. None of them may assign, so an operand that has been lowered keeps its value.
internal sealed partial class Lowering
{
    private static string Overflow(string text, bool isChecked) => $"{(isChecked ? "checked" : "unchecked")}({text})";

    private Variable Value(IOperation value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (value.ConstantValue.HasValue)
        {
            return new(spelling.Constant(value.ConstantValue.Value, value.Type, value), value.Type) { Constant = value.ConstantValue.Value as double? ?? value.ConstantValue.Value as float? };
        }

        switch (value)
        {
            case ILocalReferenceOperation or IParameterReferenceOperation when values.TryGetValue(Named(value)!, out Variable? known):
                return known;
            case IParameterReferenceOperation { Parameter: var parameter }:
                return spelling.IsHost(parameter.ContainingType) && frames.Peek().This == spelling.This && parameter.IsPrimary()
                    ? Compute(value.Type, CSharpText.Identifier(parameter.Name), null, value)
                    : throw new NotDifferentiableException(value, $"the use of '{parameter.Name}', a constructor parameter of another object or of a base class");
            case IInstanceReferenceOperation when frames.Peek().This is { } self:
                return value.Syntax is not BaseExpressionSyntax ? self
                    : self == spelling.This && spelling.IsHost(frames.Peek().Method.ContainingType) ? new("base", value.Type) : throw Unsupported(value);
            case IDefaultValueOperation:
                return Default(value.Type, value);
            case IConversionOperation { Operand: IThrowOperation } or IThrowOperation:
                Throw();
                return Default(value.Type, value);
            case IConversionOperation conversion:
                effects.RequireRepeatable(conversion.OperatorMethod, value);
                Variable operand = Value(conversion.Operand);
                return conversion.IsTryCast ? Compute(value.Type, $"{operand} as {spelling.Type(value.Type, value)}", null, value, operand) : Cast(operand, value.Type, conversion.IsChecked, value);
            case IUnaryOperation unary:
                return Unary(unary);
            case IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd, OperatorMethod: null } both:
                return Choose(Value(both.LeftOperand), () => Value(both.RightOperand), () => Truth(false), Boolean, value);
            case IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr, OperatorMethod: null } either:
                return Choose(Value(either.LeftOperand), () => Truth(true), () => Value(either.RightOperand), Boolean, value);
            case IBinaryOperation binary:
                effects.RequireRepeatable(binary.OperatorMethod, value);
                return Arithmetic(binary.OperatorKind, Value(binary.LeftOperand), Value(binary.RightOperand), binary.IsChecked, value);
            case IConditionalOperation { WhenFalse: { } otherwise, IsRef: false } choice:
                return Choose(Value(choice.Condition), () => Value(choice.WhenTrue), () => Value(otherwise), value.Type, value);
            case ISwitchExpressionOperation selection:
                return Select(Value(selection.Value), selection, 0);
            case ICoalesceOperation coalesce:
                Variable optional = Value(coalesce.Value);
                return Choose(IsNull(optional, value), () => Value(coalesce.WhenNull), () => Cast(optional, value.Type, isChecked: false, value), value.Type, value);
            case IConditionalAccessOperation { Operation.Type.IsReferenceType: true } access:
                return Access(access);
            case IConditionalAccessInstanceOperation when receivers.Count > 0:
                return receivers.Peek();
            case IIsPatternOperation test:
                return Matches(Value(test.Value), test.Pattern);
            case IArrayElementReferenceOperation element:
                Variable array = Value(element.ArrayReference);
                return Compute(value.Type, $"{array}[{string.Join(", ", element.Indices.Select(Value))}]", null, value);
            case IImplicitIndexerReferenceOperation indexer:
                return FromEitherEnd(indexer);
            case IFieldReferenceOperation field:
                return Compute(value.Type, Member(field.Field.CorrespondingTupleField ?? field.Field, Instance(field.Instance), value), null, value);
            case IPropertyReferenceOperation property:
                return Property(property);
            case IInvocationOperation call:
                return Call(call);
            case IObjectCreationOperation { Type.IsValueType: true, Initializer: null, Constructor.DeclaredAccessibility: Accessibility.Public } creation:
                Variable[] arguments = Arguments(creation.Arguments);
                return Compute(value.Type, $"new {spelling.Type(value.Type, value)}({string.Join<Variable>(", ", arguments)})", null, value, arguments);
            default:
                throw Unsupported(value);
        }
    }

    private Variable Cast(Variable operand, ITypeSymbol? type, bool isChecked, IOperation at)
    {
        if (SymbolEqualityComparer.Default.Equals(operand.Type, type))
        {
            return operand;
        }

        string text = $"({spelling.Type(type, at)}){operand}";
        return operand.IsReal && IsWhole(type) ? Decide(type, Overflow(text, isChecked), Assignment.Whole, at, operand)
            : Compute(type, type.IsReal() ? text : Overflow(text, isChecked), operand.IsReal && type.IsReal() ? Assignment.Copy : null, at, operand);
    }

    private Variable Unary(IUnaryOperation unary)
    {
        effects.RequireRepeatable(unary.OperatorMethod, unary);
        Variable operand = Value(unary.Operand);
        (string sign, string? rule) = unary.OperatorKind switch
        {
            UnaryOperatorKind.Minus => ("-", "neg"),
            UnaryOperatorKind.Plus => ("+", Assignment.Copy),
            UnaryOperatorKind.Not => ("!", null),
            UnaryOperatorKind.BitwiseNegation => ("~", null),
            UnaryOperatorKind.Hat => ("^", (string?)null),
            _ => throw Unsupported(unary),
        };
        return Compute(unary.Type, operand.IsReal ? sign + operand : Overflow(sign + operand, unary.IsChecked), operand.IsReal ? rule : null, unary, operand);
    }

    private Variable Arithmetic(BinaryOperatorKind kind, Variable left, Variable right, bool isChecked, IOperation at)
    {
        string sign = kind.Token() ?? throw Unsupported(at);
        string text = $"{left} {sign} {right}";
        ITypeSymbol? type = at is IPatternOperation ? Boolean : at.Type;
        if (type?.SpecialType == SpecialType.System_Boolean)
        {
            return left.IsReal && right.IsReal ? Decide(type, text, sign, at, left, right) : Compute(type, text, null, at, left, right);
        }

        return type.IsReal() && at is not IBinaryOperation { OperatorMethod: not null }
            ? Compute(type, text, TextAlgebra.HasRule(sign, 2) ? sign : null, at, left, right)
            : Compute(type, Overflow(at is IBinaryOperation ? text : $"({spelling.Type(type, at)})({text})", isChecked), null, at, left, right);
    }

    private Variable IsNull(Variable subject, IOperation at) => Compute(Boolean, $"{subject} is null", Assignment.Discrete, at);

    private Variable Access(IConditionalAccessOperation access)
    {
        Variable receiver = Value(access.Operation);
        receivers.Push(receiver);
        Variable result = Choose(
            IsNull(receiver, access), () => Default(access.Type, access), () => Cast(Value(access.WhenNotNull), access.Type, isChecked: false, access), access.Type, access);
        receivers.Pop();
        return result;
    }

    private Variable Select(Variable subject, ISwitchExpressionOperation selection, int first)
    {
        if (first == selection.Arms.Length)
        {
            Throw();
            return Default(selection.Type, selection);
        }

        ISwitchExpressionArmOperation arm = selection.Arms[first];
        Variable matches = Matches(subject, arm.Pattern);
        Variable condition = arm.Guard is { } guard ? Choose(matches, () => Value(guard), () => Truth(false), Boolean, arm) : matches;
        return arm is { Pattern: IDiscardPatternOperation, Guard: null }
            ? Value(arm.Value)
            : Choose(condition, () => Value(arm.Value), () => Select(subject, selection, first + 1), selection.Type, arm);
    }

    private Variable Matches(Variable subject, IPatternOperation pattern) => pattern switch
    {
        IConstantPatternOperation { Value.ConstantValue.Value: double.NaN or float.NaN } when subject.IsReal => Decide(Boolean, $"double.IsNaN({subject})", "IsNaN", pattern, subject),
        IConstantPatternOperation { Value.ConstantValue.Value: double or float } constant when subject.IsReal =>
            Arithmetic(BinaryOperatorKind.Equals, subject, Value(constant.Value), isChecked: false, pattern),
        IConstantPatternOperation { Value.ConstantValue.HasValue: true } constant =>
            Compute(Boolean, $"{subject} is {(constant.Value.ConstantValue.Value is null ? "null" : Value(constant.Value))}", Assignment.Discrete, pattern),
        IConstantPatternOperation { Value: IConversionOperation { Operand.ConstantValue: { HasValue: true, Value: null } } } => IsNull(subject, pattern),
        IDiscardPatternOperation => Truth(true),
        IRelationalPatternOperation relation when subject.IsReal || IsWhole(subject.Type) => Arithmetic(relation.OperatorKind, subject, Value(relation.Value), isChecked: false, pattern),
        INegatedPatternOperation negation => Compute(Boolean, $"!{Matches(subject, negation.Pattern)}", Assignment.Discrete, pattern),
        IBinaryPatternOperation pair => Arithmetic(pair.OperatorKind, Matches(subject, pair.LeftPattern), Matches(subject, pair.RightPattern), isChecked: false, pattern),
        _ => throw new NotDifferentiableException(pattern, "this kind of pattern"),
    };

    private Variable Element(Variable collection, Variable index, ITypeSymbol? type, IOperation at) =>
        Compute(type, $"{collection}[{index}]", collection.Gradient is null ? null : Assignment.Element, at, collection, index);

    private Variable FromEitherEnd(IImplicitIndexerReferenceOperation indexer)
    {
        Variable collection = Value(indexer.Instance);
        effects.RequireRepeatable((indexer.IndexerSymbol as IPropertySymbol)?.GetMethod ?? indexer.IndexerSymbol as IMethodSymbol, indexer);
        if (indexer.Argument is not IRangeOperation range)
        {
            return indexer.IndexerSymbol is IPropertySymbol ? Element(collection, Value(indexer.Argument), indexer.Type, indexer) : throw Unsupported(indexer);
        }

        return Slice(collection, $"[{Instance(range.LeftOperand)}..{Instance(range.RightOperand)}]", indexer);
    }

    private Variable Slice(Variable collection, string suffix, IOperation at)
    {
        Variable slice = Compute(at.Type, collection + suffix, Assignment.Discrete, at);
        (slice.Gradient, slice.MayBeActive) = collection.Gradient is null ? (null, false) : (collection.Gradient + suffix, true);
        return slice;
    }
}
