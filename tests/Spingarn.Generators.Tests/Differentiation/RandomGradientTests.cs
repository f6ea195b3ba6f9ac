namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>Random programs, recurrences among them, against an oracle that knows no rule of differentiation.</summary>
public sealed class RandomGradientTests
{
    private readonly Random random = new(20);
    private int loops;

    [Fact]
    public void EveryGradientAgreesWithCentralDifferences()
    {
        string[] methods = [.. Enumerable.Range(0, 250).Select(k => $"T F{k}(ReadOnlySpan<T> x) {{ T a = x[0], b = 0.3, c = x[1] * x[2]; {Block(3, [])} {Block(3, [])} return Sin(a) + b * Cos(c); }}\n")];
        var derived = new Derived(string.Concat(methods));
        int compared = 0;
        foreach (int k in Enumerable.Range(0, methods.Length).SelectMany(k => Enumerable.Repeat(k, 3)))
        {
            double[] x = [.. Enumerable.Range(0, 4).Select(_ => (2 * random.NextDouble()) - 1)];
            double[] expected = derived.Differences(x, $"{k}");

            // A recurrence can grow so fast that differences tell nothing, and then they depend on their step.
            if (expected.Zip(derived.Differences(x, $"{k}", step: 2e-6), GradientTests.Within(1e-6)).All(agrees => agrees))
            {
                Assert.True(expected.Zip(derived.GradientAt(x, $"{k}"), GradientTests.Within(1e-5)).All(agrees => agrees), methods[k]);
                compared++;
            }
        }

        Assert.True(compared > 0.95 * 3 * methods.Length, $"Only {compared} gradients were compared.");
    }

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Block(int depth, string[] indices) => $"{{ {Statement(depth, indices)} {Statement(depth - 1, indices)} }}";

    private string Statement(int depth, string[] indices)
    {
        string target = Pick("a", "b", "c"), value = Formula(2, indices), index = $"j{loops++}", test = $"{Formula(1, indices)} > 0.21";
        return random.Next(depth > 0 ? 12 : 6) switch
        {
            0 or 1 or 2 => $"{target} {Pick("+=", "-=")} {value};",
            3 => $"{target} = {Pick("Max", "Min")}({target}, {value});",
            4 => $"{target} {Pick("=", "=", "*=")} Sin({value});",
            5 => $"if (x[{Pick(["3", .. indices])}] > 0.5) {(indices.Length > 0 ? Pick("continue", "break", $"return {value}") : $"return {value}")};",
            6 or 7 => $"if ({test} + x[3]) {Block(depth - 1, indices)} else {Block(0, indices)}",
            _ => $"for (int {index} = {random.Next(3)}; {index} < x.Length; {index}++) {Block(depth - 1, [.. indices, index])}",
        };
    }

    private string Formula(int depth, string[] indices) => random.Next(depth > 0 ? 7 : 2) switch
    {
        0 when random.Next(indices.Length > 0 ? 6 : 1) == 0 => Pick("a", "b", "c"),
        0 or 1 => $"x[{Pick(["0", "3", .. indices, .. indices])}]",
        2 or 3 or 4 => $"({Formula(depth - 1, indices)} {Pick("+", "-", "*")} {Formula(depth - 1, indices)})",
        5 => $"{Pick("Sin", "Tanh", "Atan", "Asinh")}({Formula(depth - 1, indices)})",
        _ => $"({Formula(depth - 1, indices)} / Sqrt(1 + Pow({Formula(depth - 1, indices)}, 2)))",
    };
}
