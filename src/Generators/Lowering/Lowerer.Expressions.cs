using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

// Expressions. A variable never changes, so an operand that has been lowered keeps its value whatever the next one assigns.
internal sealed partial class Lowerer
{
    private Variable Value(IOperation value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (value.ConstantValue.HasValue)
        {
            return Constant(value.ConstantValue.Value, TypeOf(value), value);
        }

        return value switch
        {
            { Syntax: CollectionExpressionSyntax } or { Kind: CollectionKind } or IArrayCreationOperation => Allocate(value),
            { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } when TypeOf(value).SpanElement() is not null =>
                Allocate(value),
            ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation or IConditionalAccessInstanceOperation
                or IFieldReferenceOperation or IPropertyReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation =>
                Usable(PlaceOf(value).Read()),
            IDefaultValueOperation => Default(TypeOf(value), value),
            IConversionOperation { Operand: IThrowOperation } or IThrowOperation => Throw(value),
            IConversionOperation conversion => Convert(conversion),
            IUnaryOperation unary => Unary(unary),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd, OperatorMethod: null } both =>
                And(Value(both.LeftOperand), () => Value(both.RightOperand), value),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr, OperatorMethod: null } either =>
                Or(Value(either.LeftOperand), () => Value(either.RightOperand), value),
            IBinaryOperation binary => Binary(
                binary.OperatorKind, binary.OperatorMethod, Value(binary.LeftOperand), Value(binary.RightOperand), TypeOf(value), binary.IsChecked, value),
            IConditionalOperation { WhenFalse: { } otherwise, IsRef: false } choice =>
                Usable(Choose(Value(choice.Condition), () => Value(choice.WhenTrue), () => Value(otherwise), value)),
            ISwitchExpressionOperation selection => Usable(Select(Value(selection.Value), selection, 0)),
            ICoalesceOperation coalesce => Coalesce(coalesce),
            IConditionalAccessOperation access => AccessUnlessNull(access),
            IIsPatternOperation test => Matches(Value(test.Value), test.Pattern),
            ISimpleAssignmentOperation assignment => Assign(assignment),
            ICompoundAssignmentOperation assignment => Assign(assignment),
            IIncrementOrDecrementOperation assignment => Assign(assignment),
            IDeconstructionAssignmentOperation assignment => Assign(assignment),
            ITupleOperation tuple => Tuple(TypeOf(tuple), tuple.Elements.Select(Value)),
            IInvocationOperation call => Call(call),
            IObjectCreationOperation creation => Create(creation),
            IWithOperation copy when CanTakeApart(TypeOf(copy)) && MustFollow(copy) =>
                Initialize(Temporary(Value(copy.Operand), "with", null, copy), copy.Initializer),
            IInvalidOperation => throw Unsupported(value),
            _ => Quote(value),
        };
    }

    private Variable Throw(IOperation at)
    {
        Add(new Failure());
        return Default(TypeOf(at), at);
    }

    private Variable Real(double value, ITypeSymbol? type) =>
        type?.SpecialType == SpecialType.System_Single ? Constant((float)value, type, null) : Constant(value, type, null);

    /// <summary>Integer arithmetic that overflows as the user's did, whatever the project's default.</summary>
    private Code Overflowing(Code code, bool isChecked) =>
        isChecked == host.Compilation.Options.CheckOverflow && code.Reads.Any(value => value.Literal is null)
            ? code
            : $"{(isChecked ? "checked" : "unchecked")}({code})";

    private Variable Convert(IConversionOperation conversion)
    {
        ITypeSymbol? type = TypeOf(conversion);

        // These have no value until they are given a type.
        if (conversion.Operand is { Type: null } and (IDefaultValueOperation or { ConstantValue.HasValue: true }))
        {
            return Default(type, conversion);
        }

        Variable operand = Value(conversion.Operand);
        if (type?.SpecialType == SpecialType.System_Array && conversion.Parent?.Parent is IInvocationOperation call && type.HasDefinitionOf(call.TargetMethod.ContainingType))
        {
            // Array.Copy and Array.Clear need to know the elements.
            return operand;
        }

        if (conversion.IsTryCast)
        {
            return Compute(type, $"{operand} as {spelling.Type(type, conversion)}", conversion);
        }

        if (conversion.OperatorMethod is { } method && host.Declares(method))
        {
            Variable argument = Cast(operand, frame.Types.Apply(method.Parameters[0].Type), conversion.IsChecked, conversion);
            if (IsTracked(argument))
            {
                return Cast(Inline(method, null, [ReadOnly(argument)], conversion), type, conversion.IsChecked, conversion);
            }

            RequireRepeatable(method, conversion);
        }

        return Cast(operand, type, conversion.IsChecked, conversion);
    }

    private Variable Cast(Variable operand, ITypeSymbol? type, bool isChecked, IOperation at)
    {
        if (type is null || SymbolEqualityComparer.Default.Equals(Usable(operand).Type, type))
        {
            return operand;
        }

        if (operand is Window window && SymbolEqualityComparer.Default.Equals(type.ElementType() ?? type.ItemType(), window.Element))
        {
            return window.As(type);
        }

        if (operand is Compound { Type.IsTupleType: true } tuple && type.IsTupleType)
        {
            return Tuple(type, tuple.Parts.Values.Zip(Fields(type), (item, field) => Cast(item, field.Type, isChecked, at)));
        }

        Code cast = $"({spelling.Type(type, at)}){operand}";
        if (operand.IsReal && type.IsReal())
        {
            return Apply(Assignment.Copy, type, cast, at, operand);
        }

        if (operand.IsReal && IsWhole(type))
        {
            return Decide(Assignment.Whole, type, Overflowing(cast, isChecked), at, operand);
        }

        bool isNumber = IsWhole(operand.Type) && (type.IsReal() || IsWhole(type));
        Variable result = Compute(type, type.IsValueType && !type.IsReal() ? Overflowing(cast, isChecked) : cast, at, isNumber ? Cost.Cheap : Cost.Repeatable);
        result.IsOwn = operand.IsOwn;
        return result;
    }

    private Variable Unary(IUnaryOperation unary)
    {
        Variable operand = Value(unary.Operand);
        if (unary.OperatorMethod is { } method && (operand is Compound || method.ContainingType.IsExtensionBlock()))
        {
            return Inline(ResolveOperator(method, unary), null, [ReadOnly(operand)], unary);
        }

        RequireRepeatable(unary.OperatorMethod, unary);
        string sign = unary.OperatorKind switch
        {
            UnaryOperatorKind.Minus => "-",
            UnaryOperatorKind.Plus => "+",
            UnaryOperatorKind.Not => "!",
            UnaryOperatorKind.BitwiseNegation => "~",
            UnaryOperatorKind.Hat => "^",
            _ => throw Unsupported(unary),
        };
        return operand.IsReal && sign is "-" or "+" && IsBuiltIn(unary.OperatorMethod)
            ? Apply(sign == "-" ? "neg" : Assignment.Copy, operand.Type, $"{sign}{operand}", unary, operand)
            : Compute(TypeOf(unary), sign == "-" ? Overflowing($"-{operand}", unary.IsChecked) : $"{sign}{operand}", unary);
    }

    // Generic math names an operator of an interface, which for a number is the language's own.
    private bool IsBuiltIn(IMethodSymbol? method) => method is null || (method.ContainingType.TypeKind == TypeKind.Interface && !host.Declares(method));

    private Variable Binary(BinaryOperatorKind kind, IMethodSymbol? method, Variable left, Variable right, ITypeSymbol? type, bool isChecked, IOperation at)
    {
        string sign = kind.Token() ?? throw Unsupported(at);
        if (left.IsReal && right.IsReal && IsBuiltIn(method))
        {
            return type?.SpecialType == SpecialType.System_Boolean
                ? Decide(sign, type, $"{left} {sign} {right}", at, left, right)
                : Arithmetic(sign, left, right, at);
        }

        // An extension operator has no spelling that works without its using directive.
        bool mustInline = IsTracked(left) || IsTracked(right) || method?.ContainingType.IsExtensionBlock() == true;
        if (mustInline && method is not null && ResolveOperator(method, at) is var target && (host.Declares(target) || target.ContainingType.IsExtensionBlock()))
        {
            return Inline(target, null, [ReadOnly(left), ReadOnly(right)], at);
        }

        RequireRepeatable(method, at);
        if (type?.SpecialType == SpecialType.System_Boolean || type?.IsReferenceType == true)
        {
            return Compute(type, $"{left} {sign} {right}", at);
        }

        // The compiler rejects arithmetic on constants that would throw, even where it never runs.
        bool couldFold = right.Literal is not null && (left.Literal is not null || (sign is "/" or "%" && right.Constant is not > 0));
        right = couldFold ? Duplicate(right, "operand", at) : right;
        Code result = $"{left} {sign} {right}";
        if (type?.SpecialType != SpecialType.System_Int32 || left.Type?.SpecialType != SpecialType.System_Int32 || right.Type?.SpecialType != SpecialType.System_Int32)
        {
            Code typed = at is IBinaryOperation || method is not null ? result : $"({spelling.Type(type, at)})({result})";
            return Compute(method is null ? type : frame.Types.Apply(at is IBinaryOperation ? at.Type : method.ReturnType), Overflowing(typed, isChecked), at);
        }

        return IntegerStep(Overflowing(result, isChecked), sign, left, right, at);
    }

    private Variable Arithmetic(string sign, Variable left, Variable right, IOperation at) => CodeAlgebra.HasRule(sign, 2)
        ? Apply(sign, left.Type, $"{left} {sign} {right}", at, left, right)
        : Compute(left.Type, $"{left} {sign} {right}", at);

    // It keeps its operands, by which the reverse sweep recognizes an index that moves in equal steps.
    private Variable IntegerStep(Code code, string sign, Variable left, Variable right, IOperation at)
    {
        Variable target = Declare(Integer, at);
        Add(new Assignment(target, code, sign, left, right) { Cost = sign is "/" or "%" ? Cost.Repeatable : Cost.Cheap });
        return target;
    }

    private Variable IsNull(Variable subject, IOperation at) => Compute(Boolean, $"{subject} is null", at);

    private Variable Coalesce(ICoalesceOperation coalesce)
    {
        Variable optional = Value(coalesce.Value);
        return Usable(Choose(
            IsNull(optional, coalesce), () => Value(coalesce.WhenNull), () => Cast(optional, TypeOf(coalesce), isChecked: false, coalesce), coalesce));
    }

    private Variable AccessUnlessNull(IConditionalAccessOperation access)
    {
        Variable receiver = Value(access.Operation);
        ITypeSymbol? type = TypeOf(access) is { SpecialType: not SpecialType.System_Void } result ? result : throw Unsupported(access);
        Variable Access()
        {
            subjects.Push(ReadOnly(Unwrap(receiver, access)));
            Variable value = Cast(Value(access.WhenNotNull), type, isChecked: false, access);
            subjects.Pop();
            return value;
        }

        return Choose(IsNull(receiver, access), () => Default(type, access), Access, access);
    }

    /// <summary>The value inside a nullable struct that has one. Anything else stays as it is.</summary>
    private Variable Unwrap(Variable value, IOperation at) =>
        value.Type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } optional
            ? Cast(value, optional.TypeArguments[0], isChecked: false, at)
            : value;
}
