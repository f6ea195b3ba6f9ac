using System.Text.RegularExpressions;
using Spingarn.Generators.Emit;

namespace Spingarn.Generators.Differentiation;

/// <summary>The source of the numbers that <see cref="LimitWriter"/> computes with.</summary>
internal static class GermSource
{
    private const string Arithmetic = """
        // A function of t as t falls to zero: c0·t^p0 + c1·t^p1 + c2·t^p2 + O(t^Rest), with rising real powers. What it
        // cannot tell it leaves in the remainder, so a limit is either right or NaN.
        private readonly struct Germ
        {
            // Powers such as 1/3 do not add up exactly.
            private const double Close = 1e-9;
            private readonly double c0, p0, c1, p1, c2, p2, rest;
            private readonly bool hasRest;

            private Germ(double c0, double p0, double c1 = 0, double p1 = 0, double c2 = 0, double p2 = 0, double rest = double.PositiveInfinity) =>
                (this.c0, this.p0, this.c1, this.p1, this.c2, this.p2, this.rest, hasRest) = (c0, p0, c1, p1, c2, p2, rest, rest < double.PositiveInfinity);

            public bool IsConstant => p0 == 0 && c1 == 0 && !hasRest;
            public bool IsZero => c0 == 0 && !hasRest;
            public bool HasSign => c0 != 0 || !hasRest;
            public double Lead => c0;
            public double Limit => !IsBounded ? double.NaN : p0 == 0 ? c0 : 0;
            private static Germ Unknown => Remainder(-1e9);
            private double Rest => hasRest ? rest : double.PositiveInfinity;
            private double Order => c0 != 0 ? p0 : Rest;
            private bool IsBounded => Order >= 0 && Rest > Close;

            // Two sides that agree beyond the second order have the same slope, so Min, Max and Abs may take either.
            private bool CanChoose => HasSign || rest > 2;

            public static implicit operator Germ(double value) => new Germ(value, 0);
            public static Germ Along(double value, double slope) => value == 0 ? new Germ(slope, 1) : double.IsFinite(value) ? new Germ(value, 0, slope, 1) : value;
            public static bool IsKnown(Germ a) => a.IsBounded || a.c0 != 0;
            public static Germ Single(Germ a) => a.p0 != 0 ? a : a.IsConstant ? (float)a.c0 : a + -a.c0 + (float)a.c0;
            public static Germ Excess(Germ a, Germ b) => double.IsInfinity(a.c0) && a.c0 == b.c0 ? 0 : a - b;
            public static bool operator <(Germ a, Germ b) => Excess(a, b).c0 < 0;
            public static bool operator >(Germ a, Germ b) => b < a;
            public static bool operator ==(Germ a, Germ b) => Excess(a, b).c0 == 0;
            public static bool operator !=(Germ a, Germ b) => !(a == b);
            public override bool Equals(object other) => other is Germ b && this == b;
            public override int GetHashCode() => 0;
            public static Germ operator -(Germ a) => new Germ(-a.c0, a.p0, -a.c1, a.p1, -a.c2, a.p2, a.Rest);

            // The same value, computed twice, must tie with itself although its remainder is not known.
            public static Germ operator -(Germ a, Germ b) =>
                a.hasRest && a.rest > 2 && (a.c0, a.p0, a.c1, a.p1, a.c2, a.p2, a.rest) == (b.c0, b.p0, b.c1, b.p1, b.c2, b.p2, b.Rest) ? 0 : a + -b;

            public static Germ operator +(Germ a, Germ b) =>
                (a.IsConstant && b.IsConstant) || !double.IsFinite(a.c0 + b.c0) ? a.c0 + b.c0
                : a.IsZero ? b
                : Sum(stackalloc double[] { a.c0, a.p0, a.c1, a.p1, a.c2, a.p2, b.c0, b.p0, b.c1, b.p1, b.c2, b.p2 }, Math.Min(a.Rest, b.Rest));

            public static Germ operator *(Germ a, Germ b) =>
                (a.IsConstant && b.IsConstant) || a.IsZero || b.IsZero || !double.IsFinite(a.c0 * b.c0) ? a.c0 * b.c0
                : Sum(
                    stackalloc double[]
                    {
                        a.c0 * b.c0, a.p0 + b.p0, a.c0 * b.c1, a.p0 + b.p1, a.c0 * b.c2, a.p0 + b.p2,
                        a.c1 * b.c0, a.p1 + b.p0, a.c1 * b.c1, a.p1 + b.p1, a.c1 * b.c2, a.p1 + b.p2,
                        a.c2 * b.c0, a.p2 + b.p0, a.c2 * b.c1, a.p2 + b.p1, a.c2 * b.c2, a.p2 + b.p2,
                    },
                    Math.Min(a.Order + b.Rest, b.Order + a.Rest));

            // The leading term is a true quotient, with the bits that the function itself gets, and x / |x| is exact.
            public static Germ operator /(Germ a, Germ b) =>
                !b.IsConstant && b.c0 != 0 && Math.Abs(a.c0) == Math.Abs(b.c0) && (a - b * (a.c0 / b.c0)).IsZero ? a.c0 / b.c0
                : a * Power(b, -1, 1 / b.c0) is var q && q.c0 != 0 && double.IsFinite(q.c0) ? new Germ(a.c0 / b.c0, q.p0, q.c1, q.p1, q.c2, q.p2, q.Rest) : q;

            // Whether a is at least as near to the value as the gap, which then shrinks.
            public static bool Narrows(Germ a, double value, ref double gap)
            {
                double distance = Math.Abs(a.Limit - value);
                gap = distance < gap ? distance : gap;
                return distance == gap;
            }

            // A hash of the element's index, between 1 and 2: no combination of elements that a user writes is constant along it.
            public static double Direction<Real>(global::System.Span<Real> all, ref Real element)
            {
                ulong bits = (ulong)(long)global::System.Runtime.CompilerServices.Unsafe.ByteOffset(ref all[0], ref element) + 1;
                for (int round = 0; round < 3; round++) bits = unchecked((bits ^ (bits >> 29)) * 0x9E3779B97F4A7C15);
                return 1 + (bits >> 12) / 4503599627370496.0;
            }

            public static bool AreFinite<Real>(global::System.Span<Real> all) where Real : global::System.Numerics.INumberBase<Real>
            {
                foreach (Real element in all) if (!Real.IsFinite(element)) return false;
                return true;
            }

            private static Germ Remainder(double power) => new Germ(0, 0, rest: power);

            // Takes pairs of a coefficient and a power, and keeps the three lowest powers that do not cancel.
            private static Germ Sum(global::System.Span<double> terms, double rest)
            {
                global::System.Span<double> kept = stackalloc double[] { 0, 0, 0, 0, 0, 0 };
                for (int count = 0; ;)
                {
                    double power = double.PositiveInfinity, sum = 0, size = 0;
                    for (int k = 0; k < terms.Length; k += 2) power = terms[k] != 0 && terms[k + 1] < power ? terms[k + 1] : power;
                    if (power >= rest - Close) break;
                    for (int k = 0; k < terms.Length; k += 2) if (terms[k + 1] <= power + Close) (sum, size, terms[k]) = (sum + terms[k], size + Math.Abs(terms[k]), 0);
                    if (!double.IsFinite(sum)) return Unknown;

                    // The value rounds as the function's does. In any other term, rounding noise must not decide a tie.
                    power = Math.Abs(power) < Close ? 0 : power;
                    if (Math.Abs(sum) <= (power == 0 ? 0 : 1e-14 * size)) continue;
                    if (count == kept.Length) rest = power;
                    else (kept[count++], kept[count++]) = (sum, power);
                }

                return new Germ(kept[0], kept[1], kept[2], kept[3], kept[4], kept[5], rest);
            }

            private static Germ Series(Germ h, double value, double first, double second) =>
                double.IsFinite(first + second) ? value + h * (first + h * (second / 2)) + Remainder(3 * h.Order) : Unknown;

            // (c·t^q·(1 + h))^p, given c^p.
            private static Germ Power(Germ a, double p, double lead) =>
                a.IsConstant || p == 0 ? lead
                : a.c0 == 0 ? (p > 0 && a.rest > 0 ? Remainder(a.rest * p) : Unknown)
                : !double.IsFinite(lead) ? lead
                : lead == 0 ? Remainder(a.p0 * p)
                : new Germ(lead, a.p0 * p) * Series(new Germ(a.c1 / a.c0, a.c1 == 0 ? 0 : a.p1 - a.p0, a.c2 / a.c0, a.p2 - a.p0, rest: a.Rest - a.p0), 1, p, p * (p - 1));

            // A function with this value and these derivatives at the limit of a. One that is infinite at zero is a logarithm,
            // which grows more slowly than any power.
            private static Germ Smooth(Germ a, double value, double first, double second) =>
                a.IsConstant ? value
                : !a.IsBounded ? Unknown
                : double.IsFinite(value) ? Series(a + -a.Limit, value, first, second)
                : a.Limit != 0 || double.IsNaN(value) ? value
                : a.c0 > 0 ? Remainder(-1e-6) : a.c0 < 0 ? double.NaN : Unknown;

            // A function that is constant between multiples of one half.
            private static Germ Stairs(Germ a, global::System.Func<double, double> function) =>
                a.IsConstant || (a.IsBounded && a.Limit % 0.5 != 0) ? function(a.Limit)
                : a.IsBounded && a + -a.Limit is var h && h.HasSign ? function(a.Limit + Math.Sign(h.c0) / 4.0) : Unknown;

        """;

    // Each is written only if something calls it, so it comes before those that it calls.
    private static readonly (string Name, string Definition)[] Functions =
    [
        ("Clamp", "(Germ a, Germ low, Germ high) => Germ.Min(Germ.Max(a, low), high)"),
        ("Min", "(Germ a, Germ b) => -Germ.Max(-a, -b)"),
        ("Max", "(Germ a, Germ b) => (a.IsConstant && b.IsConstant) || double.IsNaN(a.c0) || double.IsNaN(b.c0) ? Math.Max(a.c0, b.c0) : !Excess(a, b).CanChoose ? Unknown : a < b || (a == b && !a.hasRest) ? b : a"),
        ("CopySign", "(Germ a, Germ b) => !b.HasSign ? Unknown : double.IsNegative(b.c0) ? -Germ.Abs(a) : Germ.Abs(a)"),
        ("Abs", "(Germ a) => !a.CanChoose ? Unknown : double.IsNegative(a.c0) ? -a : a"),
        ("FusedMultiplyAdd", "(Germ a, Germ b, Germ c) => a * b + c is var sum && a.IsBounded && b.IsBounded && c.IsBounded ? sum + -sum.Limit + Math.FusedMultiplyAdd(a.Limit, b.Limit, c.Limit) : sum"),
        ("Sqrt", "(Germ a) => Power(a, 0.5, Math.Sqrt(a.c0))"),
        ("Cbrt", "(Germ a) => Power(a, 1.0 / 3, Math.Cbrt(a.c0))"),
        ("Pow", "(Germ a, Germ b) => !b.IsConstant ? Germ.Exp(b * Germ.Log(a)) : b.c0 == 1 ? a : b.c0 == 2 ? a * a : Power(a, b.c0, Math.Pow(a.c0, b.c0))"),
        ("Atan2", "(Germ a, Germ b) => Math.Atan2(a.Limit, b.Limit) + Germ.Atan((a * b.Limit - b * a.Limit) / (b * b.Limit + a * a.Limit))"),
        ("Log", "(Germ a, Germ b) => Germ.Log(a) / Germ.Log(b)"),
        ("Exp", $"(Germ a) => a.c0 < 0 && a.p0 < 0 ? Remainder(1000) : {Smooth("Exp")}"),
        .. new[] { "Log", "Log2", "Log10", "Sin", "Cos", "Tan", "Sinh", "Cosh", "Tanh", "Asin", "Acos", "Atan", "Asinh", "Acosh", "Atanh" }.Select(name => (name, $"(Germ a) => {Smooth(name)}")),
        .. new[] { "Floor", "Ceiling", "Truncate", "Round" }.Select(name => (name, $"(Germ a) => Stairs(a, static value => Math.{name}(value))")),
    ];

    /// <summary>Writes the type, with the functions that the code so far calls on it.</summary>
    public static void Write(CodeWriter code, string name)
    {
        string callers = code.ToString(), source = Arithmetic.Replace("\r", "");
        foreach ((string function, string definition) in Functions)
        {
            source += callers.Contains($"{name}.{function}(") || source.Contains($"Germ.{function}(") ? $"\n    public static Germ {function}{definition};" : "";
        }

        // The user's project may have a Math of its own, and the host's type parameters are in scope.
        source = Regex.Replace(source.TrimEnd('\n'), @"(?<!\.)\b(Germ|Real|Math)\b", word => word.Value switch { "Germ" => name, "Real" => name + "Real", _ => "global::System.Math" });
        code.Gap();
        (source + "\n}").Split('\n').ToList().ForEach(code.Line);
    }

    private static string Smooth(string function) => $"Smooth(a, {string.Join(", ", Taylor.Derivatives(function, "a.Limit"))})";
}
