using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

// Patterns, and the switches that are made of them.
internal sealed partial class Lowerer
{
    private Variable Select(Variable subject, ISwitchExpressionOperation selection, int first)
    {
        if (first == selection.Arms.Length)
        {
            return Throw(selection);
        }

        ISwitchExpressionArmOperation arm = selection.Arms[first];
        Variable matches = Matches(subject, arm.Pattern, arm.Guard);
        return matches == yes ? Value(arm.Value) : Choose(matches, () => Value(arm.Value), () => Select(subject, selection, first + 1), arm);
    }

    private Variable Matches(Variable subject, ICaseClauseOperation clause) => clause switch
    {
        ISingleValueCaseClauseOperation single => IsConstant(subject, single.Value),
        IPatternCaseClauseOperation general => Matches(subject, general.Pattern, general.Guard),
        _ => throw Unsupported(clause),
    };

    private Variable Matches(Variable subject, IPatternOperation pattern, IOperation? guard) =>
        guard is null ? Matches(subject, pattern) : And(Matches(subject, pattern), () => Value(guard), guard);

    private Variable Matches(Variable subject, IPatternOperation pattern) => pattern switch
    {
        IDiscardPatternOperation => yes,
        IConstantPatternOperation constant => IsConstant(subject, constant.Value),
        IRelationalPatternOperation relation when subject.IsReal =>
            Binary(relation.OperatorKind, null, subject, Value(relation.Value), Boolean, isChecked: false, pattern),
        IRelationalPatternOperation relation => Compute(Boolean, $"{subject} is {relation.OperatorKind.Token()!} {Value(relation.Value)}", pattern),
        INegatedPatternOperation negation => Not(Matches(subject, negation.Pattern), pattern),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.Or } either =>
            Or(Matches(subject, either.LeftPattern), () => Matches(subject, either.RightPattern), pattern),
        IBinaryPatternOperation both => And(
            Matches(subject, both.LeftPattern),
            () => Matches(Cast(subject, frame.Types.Apply(both.LeftPattern.NarrowedType), isChecked: false, pattern), both.RightPattern),
            pattern),
        ITypePatternOperation test => HasType(subject, test.MatchedType, null, _ => yes, pattern),
        IDeclarationPatternOperation { MatchesNull: true } declaration => Bind(declaration.DeclaredSymbol, subject, pattern),
        IDeclarationPatternOperation declaration => HasType(subject, declaration.MatchedType, declaration.DeclaredSymbol, _ => yes, pattern),
        IRecursivePatternOperation parts => HasType(subject, parts.MatchedType, parts.DeclaredSymbol, value => PartsMatch(value, parts), pattern),
        _ => throw Unsupported(pattern),
    };

    private Variable IsConstant(Variable subject, IOperation constant)
    {
        while (constant is IConversionOperation { ConstantValue.HasValue: false } conversion)
        {
            constant = conversion.Operand;
        }

        return constant.ConstantValue.Value switch
        {
            null => IsNull(subject, constant),
            double.NaN or float.NaN when subject.IsReal => Decide("IsNaN", Boolean, $"double.IsNaN({subject})", constant, subject),
            _ when subject.IsReal => Binary(BinaryOperatorKind.Equals, null, subject, Value(constant), Boolean, isChecked: false, constant),
            _ => Compute(Boolean, $"{subject} is {Value(constant)}", constant),
        };
    }

    private Variable HasType(Variable subject, ITypeSymbol? wanted, ISymbol? declared, Func<Variable, Variable> rest, IOperation at)
    {
        ITypeSymbol? type = frame.Types.Apply(wanted);
        Variable Narrow()
        {
            Variable narrowed = Cast(subject, type, isChecked: false, at);
            Bind(declared, narrowed, at);
            return rest(narrowed);
        }

        bool isCertain = subject is Window || (type is { IsValueType: true } && SymbolEqualityComparer.Default.Equals(subject.Type, type));
        return isCertain ? Narrow() : And(Compute(Boolean, $"{subject} is {spelling.Type(type, at)}", at), Narrow, at);
    }

    private Variable Bind(ISymbol? declared, Variable value, IOperation at)
    {
        if (declared is ILocalSymbol local)
        {
            PlaceOf(SlotOf(local)).Write(value, at);
        }

        return yes;
    }

    private Variable PartsMatch(Variable subject, IRecursivePatternOperation pattern)
    {
        int count = pattern.DeconstructionSubpatterns.Length;
        Variable[] items = count == 0 ? [] : Positions(subject, count, pattern);
        Variable all = Enumerable.Range(0, count)
            .Aggregate(yes, (sofar, k) => And(sofar, () => Matches(items[k], pattern.DeconstructionSubpatterns[k]), pattern.DeconstructionSubpatterns[k]));
        return pattern.PropertySubpatterns.Aggregate(all, (sofar, property) => And(sofar, () => PropertyMatches(subject, property), property));
    }

    private Variable PropertyMatches(Variable subject, IPropertySubpatternOperation property)
    {
        subjects.Push(ReadOnly(subject));
        Variable member = Value(property.Member);
        subjects.Pop();
        return Matches(member, property.Pattern);
    }
}
