namespace Spingarn;

/// <summary>Checks the sizes that say how a vector is laid out.</summary>
internal static class Shape
{
    /// <summary>The length of <paramref name="count"/> pieces of a length that is known to be positive.</summary>
    public static int Times(int length, int count, string owner, [CallerArgumentExpression(nameof(count))] string name = "") =>
        (long)length * AtLeast(1, count, owner, name) <= Array.MaxLength ? length * count
            : throw Require.Invalid(owner, name, name, count, "small enough for x to fit in an array");

    /// <summary>The length of a square matrix.</summary>
    public static int Square(int order, string owner) => Times(AtLeast(1, order, owner), order, owner);

    public static int AtLeast(int least, int value, string owner, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least ? value : throw Require.Invalid(owner, name, name, value, FormattableString.Invariant($"at least {least}"));
}
