namespace Spingarn.CompilerServices;

// Comparisons, and the functions that choose between pieces. Each holds for all t that are small enough.
public readonly partial struct Germ : IEquatable<Germ>
{
    // Two sides that agree beyond the second order have the same slope, so Min, Max and Abs may take either.
    private bool CanChoose => HasSign || rest > 2;

    /// <summary>Whether a is known to be below b.</summary>
    public static bool operator <(Germ a, Germ b) => Excess(a, b).Lead < 0;

    /// <summary>Whether a is known to be above b.</summary>
    public static bool operator >(Germ a, Germ b) => b < a;

    /// <summary>Whether no known term tells them apart.</summary>
    public static bool operator ==(Germ a, Germ b) => Excess(a, b).Lead == 0;

    /// <summary>Whether a known term tells them apart.</summary>
    public static bool operator !=(Germ a, Germ b) => !(a == b);

    /// <summary>a − b, for a comparison: an infinity ties with itself.</summary>
    public static Germ Excess(Germ a, Germ b) => double.IsInfinity(a.Lead) && a.Lead == b.Lead ? 0 : a - b;

    /// <inheritdoc cref="Math.Max(double, double)"/>
    public static Germ Max(Germ a, Germ b)
    {
        if ((a.IsConstant && b.IsConstant) || double.IsNaN(a.Lead) || double.IsNaN(b.Lead))
        {
            return Math.Max(a.Lead, b.Lead);
        }

        // Of two that tie, the one with a remainder covers both.
        Germ excess = Excess(a, b);
        return !excess.CanChoose ? Unknown : excess.Lead < 0 || (excess.Lead == 0 && !a.hasRest) ? b : a;
    }

    /// <inheritdoc cref="Math.Min(double, double)"/>
    public static Germ Min(Germ a, Germ b) => -Max(-a, -b);

    /// <summary>The nearest to a between two bounds.</summary>
    public static Germ Clamp(Germ a, Germ low, Germ high) => Min(Max(a, low), high);

    /// <inheritdoc cref="Math.Abs(double)"/>
    public static Germ Abs(Germ a) => !a.CanChoose ? Unknown : double.IsNegative(a.Lead) ? -a : a;

    /// <summary>The size of a with the sign of b.</summary>
    public static Germ CopySign(Germ a, Germ b) => !b.HasSign ? Unknown : double.IsNegative(b.Lead) ? -Abs(a) : Abs(a);

    /// <inheritdoc cref="Math.Floor(double)"/>
    public static Germ Floor(Germ a) => Stairs(a, Math.Floor);

    /// <inheritdoc cref="Math.Ceiling(double)"/>
    public static Germ Ceiling(Germ a) => Stairs(a, Math.Ceiling);

    /// <inheritdoc cref="Math.Truncate(double)"/>
    public static Germ Truncate(Germ a) => Stairs(a, Math.Truncate);

    /// <inheritdoc cref="Math.Round(double)"/>
    public static Germ Round(Germ a) => Stairs(a, Math.Round);

    /// <inheritdoc/>
    public bool Equals(Germ other) => this == other;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Germ other && this == other;

    /// <summary>The same for all, because germs with different terms can be equal.</summary>
    public override int GetHashCode() => 0;

    // A function that is constant between multiples of one half. At such a multiple, the side that a comes from decides.
    private static Germ Stairs(Germ a, Func<double, double> function)
    {
        if (a.IsConstant || (a.IsBounded && a.Limit % 0.5 != 0))
        {
            return function(a.Limit);
        }

        return a.IsBounded && a.Change is { HasSign: true } change ? function(a.Limit + (Math.Sign(change.Lead) / 4.0)) : Unknown;
    }
}
