using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace Spingarn.Generators.Writing;

/// <summary>Spells names and constants as C#, the same in every culture.</summary>
internal static class CSharpText
{
    public static string Identifier(string name) => IsKeyword(name) ? "@" + name : name;

    public static bool IsKeyword(string name) => SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || SyntaxFacts.GetContextualKeywordKind(name) != SyntaxKind.None;

    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    /// <summary>A finite double, with the fewest digits that give it back.</summary>
    public static string Literal(double value)
    {
        // The round-trip format of .NET Framework, where the compiler may run, does not always round-trip.
        string text = Enumerable.Range(15, 3).Select(digits => value.ToString("G" + Number(digits), CultureInfo.InvariantCulture))
            .First(candidate => double.TryParse(candidate, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) && parsed == value);
        return text.IndexOfAny(['.', 'E']) < 0 ? text + ".0" : text;
    }

    /// <summary>Any number, as a <c>float</c> or a <c>double</c>.</summary>
    public static string Real(double value, string type) =>
        double.IsNaN(value) ? type + ".NaN"
        : double.IsInfinity(value) ? type + (value > 0 ? ".PositiveInfinity" : ".NegativeInfinity")
        : (BitConverter.DoubleToInt64Bits(value) < 0 ? "-" : "") + Literal(Math.Abs(value)) + (type == "float" ? "f" : "");

    public static string Number(int value) => value.ToString(CultureInfo.InvariantCulture);
}
