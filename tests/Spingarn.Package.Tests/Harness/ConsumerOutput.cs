using System.Globalization;

namespace Spingarn.Package.Tests.Harness;

/// <summary>What the program in <c>Consumer</c> printed, and the closed forms of its problems.</summary>
internal sealed class ConsumerOutput(string text)
{
    private readonly Dictionary<string, string> lines = text
        .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Select(line => line.Split(": ", 2))
        .ToDictionary(parts => parts[0], parts => parts[1]);

    /// <summary>Asserts that this version of .NET ran the build of Spingarn that was made for it.</summary>
    public void AssertHost(int version, bool jit) =>
        Assert.Equal([$"{version}", $".NETCoreApp,Version=v{version}.0", $"{jit}"], [lines["runtime"], lines["library"], lines["jit"]]);

    public void AssertAnswers()
    {
        AssertShrunk("fixed", [4, -0.5, -2]);
        AssertShrunk("plain", [4, -0.5, -2]);
        AssertShrunk("batch", [.. Enumerable.Range(0, 600).SelectMany(i => new[] { i / 100.0, 0.5, -i / 300.0 })]);

        // exp(x) - c·x is least at log c.
        AssertAnswer("formula", Enumerable.Range(1, 19).Sum(c => c - (c * Math.Log(c))), Enumerable.Range(1, 19).Select(c => Math.Log(c)));

        // (1, 2, 3) falls by 5/3 in each coordinate, to a sum of 1. The cost is half the squared distance, less 7.
        AssertAnswer("mapped", (25.0 / 6) - 7, [-2.0 / 3, 1.0 / 3, 4.0 / 3]);

        // Each pair (2k + 1, 2k + 2) falls to (0, 1).
        AssertAnswer("sparse", Enumerable.Range(0, 200).Sum(k => Math.Pow((2 * k) + 1, 2)), Enumerable.Range(0, 400).Select(j => j % 2.0));

        // The singular values 3 and 1 shrink to 1 and 0, and the eigenvalues 3 and -1 are clipped to 3 and 0. The first vector is (1, 1)/√2.
        AssertAnswer("singular values", ((4 + 1) / 2.0) + 2, [0.5, 0.5, 0.5, 0.5]);
        AssertAnswer("eigenvalues", 0.5, [1.5, 1.5, 1.5, 1.5]);

        // Every residual is ±0.5.
        AssertAnswer("threads", 8192 * 0.125, Enumerable.Range(0, 16).Select(j => (double)j));
    }

    // The centers, soft-thresholded and clipped.
    private void AssertShrunk(string name, double[] centers)
    {
        double[] x = [.. centers.Select(center => Math.CopySign(Math.Clamp(Math.Abs(center) - 1, 0, 2), center))];
        AssertAnswer(name, x.Zip(centers, (value, center) => (Math.Pow(value - center, 2) / 2) + Math.Abs(value)).Sum(), x);
    }

    private void AssertAnswer(string name, double objective, IEnumerable<double> x)
    {
        Assert.Equal((name, "Converged"), (name, lines[$"{name} status"]));
        Assert.StartsWith($"{name} Valid", $"{name} {lines[$"{name} certificate"]}", StringComparison.Ordinal);
        Assert.Equal([objective], Numbers($"{name} objective"), IsClose);
        Assert.Equal(x, Numbers($"{name} x"), IsClose);
    }

    private static bool IsClose(double expected, double actual) => Math.Abs(expected - actual) <= 1e-6 * (1 + Math.Abs(expected));

    private IEnumerable<double> Numbers(string name) => lines[name].Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture));
}
