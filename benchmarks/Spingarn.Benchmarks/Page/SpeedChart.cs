using System.Globalization;
using System.Text.RegularExpressions;
using ScottPlot;

namespace Spingarn.Benchmarks.Page;

/// <summary>The README's picture: each peer's ratio, read from the page's own tables.</summary>
internal static partial class SpeedChart
{
    public static void Save(Func<string, string> section, string path)
    {
        string[][] control = Rows(section("control")), peers = Rows(section("peers"));
        (string Label, double Ratio)[] bars =
        [
            .. from column in (int[])[1, 3]
               from row in control
               where !row[0].StartsWith("Spingarn", StringComparison.Ordinal) && InBrackets().IsMatch(row[column])
               group Number(InBrackets().Match(row[column]).Value) by (Controller: control[0][column].Split(',')[0], Peer: row[0].Split(',')[0]) into lines
               select ($"{lines.Key.Controller}: {lines.Key.Peer}", lines.Min()),
            .. from row in peers.Skip(1)
               where row[0] is "lasso" or "logistic" or "logistic with an intercept" && !row[1].StartsWith("Spingarn", StringComparison.Ordinal)
               select ($"{row[0].Split(' ')[0]}: {string.Join(' ', row[1].Split(' ').Take(2))}", Number(row[^1])),
        ];
        if (bars.Length == 0)
        {
            return;
        }

        Array.Reverse(bars);
        using var plot = new Plot();
        plot.Add.Bars((Bar[])[.. bars.Select((bar, k) => new Bar { Position = k, Value = Math.Log10(bar.Ratio), Orientation = Orientation.Horizontal, LineWidth = 0, FillColor = Color.FromHex(bar.Ratio >= 1 ? "#2b6cb0" : "#c05621") })]);
        foreach ((int k, (_, double ratio)) in bars.Index())
        {
            plot.Add.Text($" {ratio:G3}×", Math.Max(0, Math.Log10(ratio)), k).Alignment = Alignment.MiddleLeft;
        }

        plot.Axes.Left.SetTicks([.. bars.Select((_, k) => (double)k)], [.. bars.Select(bar => bar.Label)]);
        plot.Axes.Bottom.SetTicks([0, 1, 2], ["1", "10", "100"]);
        plot.Axes.SetLimits(-0.4, Math.Log10(bars.Max(bar => bar.Ratio)) + 0.35, -0.7, bars.Length - 0.3);
        plot.Layout.Fixed(new PixelPadding(220, 15, 55, 10));
        plot.XLabel("The peer's best time over Spingarn's; below 1 the peer wins", 13);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        plot.SaveSvg(path, 720, 90 + (24 * bars.Length));
    }

    private static string[][] Rows(string markdown) =>
        [.. markdown.Split('\n').Where(line => line.StartsWith("| ", StringComparison.Ordinal)).Select(line => line[1..^1].Split('|', StringSplitOptions.TrimEntries))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    // The ratio of a line that was accurate.
    [GeneratedRegex(@"(?<=\()[\d.]+(?=\)$)")]
    private static partial Regex InBrackets();
}
