using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Formulas;

// Patterns, switch expressions and "??", as the comparisons and choices that they stand for.
internal sealed partial class Translator
{
    private Operand Select(Operand subject, ISwitchExpressionOperation selection, int first)
    {
        // Where no arm matches, the method throws and the lane is NaN.
        if (first == selection.Arms.Length)
        {
            return arithmetic.IsScalar(selection.Type!)
                ? new(selection.Type!) { Lanes = graph.Constant(double.NaN) }
                : throw Arithmetic.Refuse(selection, "the switch without a last case");
        }

        ISwitchExpressionArmOperation arm = selection.Arms[first];
        Operand matches = Matches(subject, arm.Pattern);
        if (arm.Guard is { } guard)
        {
            matches = arithmetic.Apply(arm, BinaryOperatorKind.And, matches, Guarded(() => Evaluate(guard)), isChecked: false);
        }

        return matches.Constant is true
            ? Evaluate(arm.Value)
            : arithmetic.Select(matches, Guarded(() => Evaluate(arm.Value)), Guarded(() => Select(subject, selection, first + 1)), selection);
    }

    private Operand Matches(Operand subject, IPatternOperation pattern)
    {
        Operand Compare(BinaryOperatorKind kind, IOperation constant) => SymbolEqualityComparer.Default.Equals(constant.Type, subject.Type)
            ? arithmetic.Apply(pattern, kind, subject, Evaluate(constant), isChecked: false)
            : throw Arithmetic.Refuse(pattern, "the pattern");

        switch (pattern)
        {
            case IDiscardPatternOperation:
                return Truth(true, pattern);
            case IDeclarationPatternOperation { MatchesNull: true, DeclaredSymbol: { } variable }:
                Assign(variable, subject);
                return Truth(true, pattern);
            case IConstantPatternOperation { Value.ConstantValue.Value: double.NaN or float.NaN } when subject.IsReal:
                return arithmetic.Apply(pattern, BinaryOperatorKind.NotEquals, subject, subject, isChecked: false);
            case IConstantPatternOperation { Value: { ConstantValue: { HasValue: true, Value: null } } or IConversionOperation { Operand.Type: null } } when subject.Text is not null:
                return Truth(true, pattern) with { Constant = null, Text = $"({subject.Text} is null)" };
            case IConstantPatternOperation constant:
                return Compare(BinaryOperatorKind.Equals, constant.Value);
            case IRelationalPatternOperation relation:
                return Compare(relation.OperatorKind, relation.Value);
            case INegatedPatternOperation negation:
                return arithmetic.Not(Matches(subject, negation.Pattern), pattern);
            case IBinaryPatternOperation pair:
                return arithmetic.Apply(pattern, pair.OperatorKind, Matches(subject, pair.LeftPattern), Matches(subject, pair.RightPattern), isChecked: false);
            default:
                throw Arithmetic.Refuse(pattern, "the pattern");
        }
    }

    private Operand Coalesce(ICoalesceOperation at)
    {
        var access = at.Value as IConditionalAccessOperation;
        Operand optional = Evaluate(access?.Operation ?? at.Value);
        if (optional.Text is null || !host.CanName(at.Type) || (access is not null && !optional.Type.IsReferenceType))
        {
            throw Arithmetic.Refuse(at, "the expression");
        }

        Operand present = Arithmetic.Uniform(at, $"(({at.Type!.FullName()}){optional.Text})");
        if (access is not null)
        {
            Operand? outer = accessed;
            accessed = optional;
            present = Guarded(() => Evaluate(access.WhenNotNull));
            accessed = outer;
        }

        // The lanes run only if the array is there. Anything else is uniform, and C# guards it.
        bool isElement = present.Lanes is { } node && LaneOperation.IsElement(node.Operation) && node.Text == optional.Text;
        if (!SymbolEqualityComparer.Default.Equals(present.Type, at.Type) || (access is not null && !at.Type!.IsValueType) || !(isElement || present.Text is not null))
        {
            throw Arithmetic.Refuse(at, "the expression");
        }

        if (isElement)
        {
            return present;
        }

        Operand fallback = Guarded(() => Evaluate(at.WhenNull));
        Operand isNull = Truth(true, at) with { Constant = null, Text = $"({optional.Text} is null)" };
        return arithmetic.Select(isNull, fallback, Arithmetic.Uniform(at, $"({optional.Text} is null ? default : {present.Text})"), at);
    }
}
