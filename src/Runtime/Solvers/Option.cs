namespace Spingarn;

/// <summary>The checks and defaults that all options share. An error names the property that was being set.</summary>
internal static class Option
{
    public const int DefaultIterations = 100_000;

    public static double DefaultTolerance<T>() => typeof(T) == typeof(double) ? 1e-8 : 1e-4;

    public static double? Absolute(double? value, [CallerMemberName] string name = "") =>
        Checked(value, value is null or >= 0, "zero or more", name);

    public static TimeSpan? Duration(TimeSpan? value, [CallerMemberName] string name = "") =>
        value == Timeout.InfiniteTimeSpan ? null : Checked(value, value is not { Ticks: < 0 }, "zero or more", name);

    public static TValue Checked<TValue>(TValue value, bool isValid, string rule, [CallerMemberName] string name = "") =>
        isValid ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must be {rule}.");
}
