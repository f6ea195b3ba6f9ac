using System.Globalization;

namespace Spingarn;

/// <summary>Strings for the doubles that JSON has no number for, and for negative zero, whose sign many tools drop.</summary>
internal static class SpecialNumber
{
    private const string PayloadPrefix = "NaN:";

    // The bits of double.NaN, spelled out so that the format does not depend on the runtime.
    private const ulong UsualNaN = 0xFFF8_0000_0000_0000;

    /// <summary>The string, or null for an ordinary number.</summary>
    public static string? Spell(double value) => value switch
    {
        double.PositiveInfinity => "Infinity",
        double.NegativeInfinity => "-Infinity",
        0 when double.IsNegative(value) => "-0",
        double.NaN when BitConverter.DoubleToUInt64Bits(value) == UsualNaN => "NaN",
        double.NaN => FormattableString.Invariant($"{PayloadPrefix}{BitConverter.DoubleToUInt64Bits(value):x16}"),
        _ => null,
    };

    /// <summary>Accepts exactly what <see cref="Spell"/> gives.</summary>
    public static bool TryParse(string text, out double value)
    {
        if (text == "NaN")
        {
            value = BitConverter.UInt64BitsToDouble(UsualNaN);
        }
        else if (text.StartsWith(PayloadPrefix, StringComparison.Ordinal)
            && ulong.TryParse(text.AsSpan(PayloadPrefix.Length), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong bits))
        {
            value = BitConverter.UInt64BitsToDouble(bits);
        }
        else if (!double.TryParse(text, CultureInfo.InvariantCulture, out value))
        {
            return false;
        }

        return Spell(value) == text;
    }
}
