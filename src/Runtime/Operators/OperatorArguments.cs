using static System.FormattableString;

namespace Spingarn;

/// <summary>The argument checks that operators, algorithms and the checker share.</summary>
internal static class OperatorArguments
{
    public static MonotoneOperator<T>[] Copy<T>(IReadOnlyList<MonotoneOperator<T>> operators, [CallerArgumentExpression(nameof(operators))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(operators, name);
        return operators.Count == 0 ? throw new ArgumentException($"{name} is empty.", name)
            : [.. operators.Select((member, i) => member ?? throw new ArgumentException(Invariant($"{name}[{i}] is null."), name))];
    }

    /// <summary>The terms of a sum, which all have one dimension.</summary>
    public static MonotoneOperator<T>[] Summands<T>(IReadOnlyList<MonotoneOperator<T>> operators)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        MonotoneOperator<T>[] copy = Copy(operators);
        int odd = Array.FindIndex(copy, member => member.Dimension != copy[0].Dimension);
        return odd < 0 ? copy
            : throw new ArgumentException(Invariant($"{Label(copy, odd)} has dimension {copy[odd].Dimension}, but {Label(copy, 0)} has dimension {copy[0].Dimension}."), nameof(operators));
    }

    public static MonotoneOperator<T> Matching<T>(MonotoneOperator<T> monotone, Subspace<T> subspace)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(monotone);
        ArgumentNullException.ThrowIfNull(subspace);
        return monotone.Dimension == subspace.Dimension ? monotone
            : throw new ArgumentException(Invariant($"{monotone.Name} has dimension {monotone.Dimension}, but the subspace lies in dimension {subspace.Dimension}."), nameof(subspace));
    }

    public static T Step<T>(double step)
        where T : unmanaged, IFloatingPointIeee754<T> => Scalar.From<T>(step) is var converted && converted > T.Zero && T.IsFinite(converted) ? converted
        : throw new ArgumentOutOfRangeException(nameof(step), step, "A step must be positive and finite.");

    public static string Label<T>(MonotoneOperator<T>[] operators, int i)
        where T : unmanaged, IFloatingPointIeee754<T> => operators.Length == 1 ? operators[0].Name : Invariant($"{operators[i].Name} (operator {i})");
}
