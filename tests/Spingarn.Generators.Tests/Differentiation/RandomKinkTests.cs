namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>
/// Random smooth functions with known gradients, in which values are taken apart at zero and put together again, each part
/// spelled differently. Every value is zero at the point, so each comparison there is a tie.
/// </summary>
public sealed class RandomKinkTests
{
    private readonly Random random = new(7);

    [Theory]
    [InlineData("double", 1e-12)]
    [InlineData("float", 1e-5)]
    public void PerCoordinateDerivativesAreThoseOfTheSmoothFunction(string scalar, double tolerance)
    {
        (string Text, double[] Slope)[] formulas = [.. Enumerable.Range(0, 50).Select(_ => Split(2, ["(x - 2)"]))];
        double[][] slopes = KinkProgram.Slopes(scalar, [.. formulas.Select(formula => (formula.Text, 2.0))]);
        Assert.All(formulas.Zip(slopes), pair => Assert.True(
            pair.Second.All(slope => GradientTests.Within(tolerance)(pair.First.Slope[0], slope)), $"{pair.First.Text}: {string.Join(", ", pair.Second)} for {pair.First.Slope[0]}"));
    }

    [Fact]
    public void WholeVectorGradientsAreThoseOfTheSmoothFunction()
    {
        (string Text, double[] Slope)[] formulas = [.. Enumerable.Range(0, 60).Select(_ => Split(2, ["x[0]", "(x[1] - 1)", "x[2]"]))];
        var derived = new Derived(string.Concat(formulas.Select((formula, k) => $"T F{k}(ReadOnlySpan<T> x) => {formula.Text};\n")));
        Assert.All(formulas, (formula, k) => Assert.Equal(formula.Slope, derived.GradientAt([0.0, 1, 0], $"{k}"), GradientTests.Within(1e-12)));
    }

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private (string Text, double[] Slope) Split(int depth, string[] inputs)
    {
        (string u, double[] slope) = Smooth(depth - 1, inputs);
        return ($"({Ramp(u)} - {Ramp($"(-{u})")})", slope);
    }

    private string Ramp(string u) => Pick(
        $"({u} {Pick(">", ">=")} 0 ? {u} : 0)", $"(0 {Pick(">", ">=")} {u} ? 0 : {u})", $"T.Max({u}, 0)", $"T.Max(0, {u})", $"(-T.Min(0, -{u}))", $"T.Clamp({u}, 0, 99)",
        $"(({u} + T.Abs({u})) / 2)", $"({u} * (1 + T.Sign({u})) / 2)", $"({u} * (1 + T.CopySign(1, {u})) / 2)");

    private (string Text, double[] Slope) Smooth(int depth, string[] inputs)
    {
        (string Text, double[] Slope) Part()
        {
            int k = random.Next(inputs.Length);
            return depth > 0 && random.Next(2) == 0 ? Split(depth, inputs) : (inputs[k], [.. inputs.Select((_, j) => j == k ? 1.0 : 0)]);
        }

        ((string a, double[] da), (string b, double[] db)) = (Part(), Part());
        double[] Mix(double byA, double byB) => [.. da.Zip(db, (p, q) => (byA * p) + (byB * q))];
        return random.Next(6) switch
        {
            0 => ($"({a} - {b})", Mix(1, -1)),
            1 => ($"({a} * {b})", Mix(0, 0)),
            2 => ($"(T.Sin({a}) - 3 * {b})", Mix(1, -3)),
            3 => ($"(T.Exp({a}) - 1)", da),
            4 => ($"({a} / (2 + {b}))", Mix(0.5, 0)),
            _ => (a, da),
        };
    }
}
