using static System.FormattableString;

namespace Spingarn;

/// <summary>Argument checks. Each message names the function, the argument and, in a vector or matrix, the index.</summary>
internal static class Require
{
    public static T NonNegative<T>(double value, string owner, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T converted = Scalar.From<T>(value);
        return value >= 0 && T.IsFinite(converted) ? converted : throw Invalid(owner, name, name, value, "finite and not negative");
    }

    /// <summary>A vector of this length, if one is given, with entries that are finite and not negative.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void NonNegative<T>(ReadOnlySpan<T> values, int? length, string owner, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Finite(values, length, owner, name);
        for (int j = 0; j < values.Length; j++)
        {
            if (values[j] < T.Zero)
            {
                throw Invalid(owner, name, Invariant($"{name}[{j}]"), values[j].Widen(), "finite and not negative");
            }
        }
    }

    /// <summary>A vector of this length, if one is given, with entries that are 1 or −1.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Signs<T>(ReadOnlySpan<T> values, int? length, string owner, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Length(values.Length, length, owner, name);
        NotEmpty(values.Length, owner, name);
        for (int j = 0; j < values.Length; j++)
        {
            if (T.Abs(values[j]) != T.One)
            {
                throw Invalid(owner, name, Invariant($"{name}[{j}]"), values[j].Widen(), "1 or -1");
            }
        }
    }

    /// <summary>A vector of this length, if one is given, with finite entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Finite<T>(ReadOnlySpan<T> values, int? length, string owner, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Length(values.Length, length, owner, name);
        Finite(values, owner, name);
    }

    /// <summary>The same of the right side of equations, of which there may be none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FiniteOrEmpty<T>(ReadOnlySpan<T> values, int? length, string owner, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Length(values.Length, length, owner, name);
        if (!values.IsEmpty)
        {
            Finite(values, owner, name);
        }
    }

    /// <summary>A vector that is not empty and has only finite entries.</summary>
    public static void Finite<T>(ReadOnlySpan<T> values, string owner, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        NotEmpty(values.Length, owner, name);
        if (!Vectors<T>.IsFinite(values))
        {
            int j = FirstNonFinite(values);
            throw Invalid(owner, name, Invariant($"{name}[{j}]"), values[j].Widen(), "finite");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void NotEmpty(int length, string owner, string name)
    {
        if (length == 0)
        {
            throw Empty(owner, name);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Length(int length, int? expected, string owner, string name)
    {
        if (length != (expected ?? length))
        {
            throw WrongLength(length, expected.GetValueOrDefault(), owner, name);
        }
    }

    /// <summary>The arguments of a gradient.</summary>
    public static void Gradient<T>(ReadOnlySpan<T> x, Span<T> gradient, int? dimension, string owner)
    {
        Length(x.Length, dimension, owner, nameof(x));
        Length(gradient.Length, x.Length, owner, nameof(gradient));
    }

    /// <summary>The arguments of a prox.</summary>
    public static void Prox<T>(ReadOnlySpan<T> v, T step, Span<T> result, int? dimension, string owner)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Length(v.Length, dimension, owner, nameof(v));
        Length(result.Length, v.Length, owner, nameof(result));
        NonNegative<T>(step.Widen(), owner, nameof(step));
    }

    /// <summary>The arguments of a prox with a step for each coordinate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prox<T>(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, int? dimension, string owner)
    {
        Length(v.Length, dimension, owner, nameof(v));
        Length(steps.Length, v.Length, owner, nameof(steps));
        Length(result.Length, v.Length, owner, nameof(result));
    }

    /// <summary>The caller's scratch if it is long enough, or else new memory.</summary>
    public static Span<T> Scratch<T>(Span<T> scratch, int length) => scratch.Length >= length ? scratch : new T[length];

    /// <summary>The name of a function's class, without its type parameters.</summary>
    public static string NameOf(object function) => function.GetType().Name.Split('`')[0];

    public static int FirstNonFinite<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int j = 0;
        while (T.IsFinite(values[j]))
        {
            j++;
        }

        return j;
    }

    public static ArgumentException Invalid(string owner, string name, string place, double value, string rule) =>
        new(Invariant($"{owner}: {place} is {value}; it must be {rule}."), name);

    private static ArgumentException Empty(string owner, string name) => new($"{owner}: {name} is empty.", name);

    private static ArgumentException WrongLength(int length, int expected, string owner, string name) =>
        new(Invariant($"{owner}: {name} has {length} entries; it must have {expected}."), name);
}
