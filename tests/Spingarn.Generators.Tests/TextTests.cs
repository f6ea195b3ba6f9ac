using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis.Text;

namespace Spingarn.Generators.Tests;

/// <summary>The output depends on what the source means, not on how it is saved or on the compiler's culture.</summary>
public sealed class TextTests
{
    private static readonly string Source = Checkout.ReadInput("Shapes/FixedSmall.cs")
        .Replace("Sparsity", "λ", StringComparison.Ordinal).Replace("Limits", "Interval", StringComparison.Ordinal);

    [Theory]
    [InlineData("1.0 / 2.0", "0.5")]
    [InlineData("1 / 2", "0.0")]
    [InlineData("-0.0", "-0.0")]
    [InlineData("1e-6", "1E-06")]
    [InlineData("1234567", "1234567.0")]
    [InlineData("0.1 + 0.2", "0.30000000000000004")]
    [InlineData("0.1f", "0.10000000149011612")]
    [InlineData("double.MaxValue", "1.7976931348623157E+308")]
    public void ALipschitzConstantIsWrittenExactlyInEveryCulture(string constant, string literal)
    {
        string source = Source.Replace("[Smooth]", $"[Smooth(Lipschitz = {constant})]", StringComparison.Ordinal);
        Generation invariant = RunIn("", source);

        Assert.Contains($"lipschitz: {literal})", invariant.Code, StringComparison.Ordinal);
        invariant.Compile();
        Assert.All(["sv-SE", "de-DE", "tr-TR"], culture => Assert.Equal(invariant.Code, RunIn(culture, source).Code));
    }

    [Fact]
    public void ALipschitzConstantSetsTheStep()
    {
        const string Declared = "using Spingarn; [Problem] partial class P { [Smooth(Lipschitz = 9.0 / 2.0)] public SquaredDistance<double> Fit = new([1.0]); }";

        // Gradient descent on (x − 1)²/2 with the step σ²/L.
        Assert.Equal(1 - Math.Pow(1 - (0.99 * 0.99 / 4.5), 3), RunIn("de-DE", Declared).Load("P").Iterate(dimension: 1, iterations: 3)[0], 1e-14);
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public void AByteOrderMarkAndLineEndsChangeNothing(string encodingName, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] saved = [.. encoding.GetPreamble(), .. encoding.GetBytes(Source.ReplaceLineEndings(lineEnd))];

        Assert.Equal(Generation.Run(Source).Code, Generation.Run(UserProject.Create([SourceText.From(saved, saved.Length)])).Code);
    }

    private static Generation RunIn(string culture, string source)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(culture);
        try
        {
            return Generation.Run(source);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
