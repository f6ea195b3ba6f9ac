using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>
/// A function of t as t falls to zero: c₀·t^p₀ + c₁·t^p₁ + c₂·t^p₂ + O(t^rest), with rising real powers. Generated code runs a
/// derivative on these numbers to find its limit beside a tie or an infinite slope. What a germ cannot tell it leaves in the
/// remainder, so a limit is either right or NaN. The default is exactly zero.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly partial struct Germ
{
    // Powers this near each other are the same: those such as 1/3 do not add up exactly.
    private const double Close = 1e-9;

    // A term with a coefficient of zero is absent, and so are those after it.
    private readonly Term first;
    private readonly Term second;
    private readonly Term third;
    private readonly double rest;
    private readonly bool hasRest;

    private Germ(Term first, Term second = default, Term third = default, double rest = double.PositiveInfinity) =>
        (this.first, this.second, this.third, this.rest, hasRest) = (first, second, third, rest, rest < double.PositiveInfinity);

    /// <summary>Whether it does not depend on t.</summary>
    public bool IsConstant => first.Power == 0 && second.Coefficient == 0 && !hasRest;

    /// <summary>Whether it is exactly zero.</summary>
    public bool IsZero => Lead == 0 && !hasRest;

    /// <summary>Whether its sign for small t is known, which is then that of <see cref="Lead"/>.</summary>
    public bool HasSign => Lead != 0 || !hasRest;

    /// <summary>The coefficient of the lowest power.</summary>
    public double Lead => first.Coefficient;

    /// <summary>The limit, or NaN if it grows without bound or might.</summary>
    public double Limit => !IsBounded ? double.NaN : first.Power == 0 ? Lead : 0;

    // A remainder so large that no product brings it back to a limit.
    private static Germ Unknown => Remainder(-1e9);

    // The power of the remainder, which is infinite if there is none.
    private double Rest => hasRest ? rest : double.PositiveInfinity;

    // The lowest power that it has, or may have.
    private double Order => Lead != 0 ? first.Power : Rest;

    private bool IsBounded => Order >= 0 && Rest > Close;

    // What is left without the limit.
    private Germ Change => this + -Limit;

    /// <summary>A constant.</summary>
    public static implicit operator Germ(double value) => new(new Term(value, 0));

    /// <summary>value + slope·t.</summary>
    public static Germ Along(double value, double slope) =>
        value == 0 ? new(new Term(slope, 1))
        : double.IsFinite(value) ? new Germ(new(value, 0), new(slope, 1))
        : value;

    /// <summary>Whether a is known to have a limit, or known to grow without bound.</summary>
    public static bool IsKnown(Germ a) => a.IsBounded || a.Lead != 0;

    private static Germ Remainder(double power) => new(default, rest: power);

    /// <summary>Coefficient·t^Power.</summary>
    private readonly record struct Term(double Coefficient, double Power)
    {
        public static Term operator -(Term a) => new(-a.Coefficient, a.Power);

        public static Term operator *(Term a, Term b) => new(a.Coefficient * b.Coefficient, a.Power + b.Power);

        public static Term operator /(Term a, Term b) => a.Coefficient == 0 ? default : new(a.Coefficient / b.Coefficient, a.Power - b.Power);
    }
}
