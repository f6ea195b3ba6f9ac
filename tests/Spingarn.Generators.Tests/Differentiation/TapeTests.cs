using Spingarn.CompilerServices;

namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>Which gradients keep a tape, and what it costs.</summary>
public sealed class TapeTests
{
    private const string Rollout = """
        using System;
        using Spingarn;
        [Problem] sealed partial class P
        {
            // Every state is 1 if the first input is 1 and the others are 1/2.
            [Smooth(Lipschitz = 8)] double F(ReadOnlySpan<double> u)
            {
                var states = new double[u.Length + 1];
                double cost = 0;
                for (int t = 0; t < u.Length; t++) { states[t + 1] = states[t] / 2 + u[t]; cost += (states[t + 1] - 1) * (states[t + 1] - 1); }
                return cost;
            }
        }
        """;

    [Theory]
    [InlineData("T s = 0; foreach (T v in x) { if (v < 0) continue; s += Exp(v); } return Log(s);")]
    [InlineData("T s = 0; foreach (T a in x) foreach (T b in x) foreach (T c in x) foreach (T d in x) s += a * b * c * d; return s;")]
    [InlineData("T s = 0; foreach (var row in Rows) { T r = 0; for (int j = 0; j < 4; j++) r += row[j] * x[j]; s += r * r; } return s;")]
    [InlineData("T s = 0, w = 1; int k = 0; foreach (T v in x) { s += w * B[k++] * v * v; w *= 0.9; } return s;")]
    [InlineData("T p = 0; for (int t = 0; t < x.Length; t++) p = Hidden * p + B[t] * x[t]; return p * p;")]
    public void SumsAndLinearRecurrencesNeedNoTape(string body) => Assert.False(new Derived($"T F(ReadOnlySpan<T> x) {{ {body} }}").UsesTape);

    // Each level takes the sine of the level inside it, so that rerunning would repeat the innermost once for each.
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(8)]
    public void TheInnermostLoopRunsAFewTimesAtAnyDepth(int depth)
    {
        string nest = Enumerable.Range(0, depth).Aggregate(
            "T s = Opaque(1) * x[0];", (inner, level) => $"T s{level} = 0; for (int j{level} = 0; j{level} < 2; j{level}++) {{ {inner} s{level} += Sin(s{(level == 0 ? "" : level - 1)}); }}");
        var derived = new Derived($"T F(ReadOnlySpan<T> x) {{ {nest} return s{depth - 1}; }}");
        double[] expected = derived.Differences([0.1]);
        int calls = 0;
        derived.Set("Opaque", (Func<double, double>)(_ => ++calls > 0 ? 1 : 0));

        Assert.Equal(expected, derived.GradientAt([0.1]), GradientTests.Within(1e-6));
        Assert.InRange(calls >> depth, 1, 4);
    }

    [Theory]
    [InlineData("T p = 1; foreach (T v in x) p = Sin(p * v); return p;")]
    [InlineData("T[] y = [.. x]; for (int t = 0; t < 9; t++) { var next = new T[y.Length]; y.CopyTo(next, 0); y = next; } return y[0] * y[1];")]
    [InlineData("T p = 0; foreach (T v in x) p = Max(p * p, v - 1); return p + x[0];")]
    public void OnlyTheFirstGradientAllocates(string body)
    {
        var derived = new Derived($"T F(ReadOnlySpan<T> x) {{ {body} }}");
        Derived.Gradient<double> gradient = derived.Method<Derived.Gradient<double>>("D");
        double[] x = [.. Enumerable.Repeat(1.0, 500)], result = new double[500];
        gradient(x, result);

        long before = GC.GetAllocatedBytesForCurrentThread();
        gradient(x, result);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(derived.UsesTape);
    }

    [Fact]
    public void ALaterSolveAllocatesNothing()
    {
        object problem = Generation.Run(Rollout.Replace("var states = new", "Span<double> states = stackalloc", StringComparison.Ordinal)).Load("P").Instance;
        var solver = (Solver<double>)problem.GetType().GetMethod("CreateSolver")!.Invoke(problem, [50])!;
        double[] u = new double[50];
        solver.Solve(u);
        Array.Clear(u);

        long before = GC.GetAllocatedBytesForCurrentThread();
        SolveStatus status = solver.Solve(u).Status;
        Assert.Equal((SolveStatus.Converged, before), (status, GC.GetAllocatedBytesForCurrentThread()));
    }

    [Fact]
    public void ThreadsMayShareAProblem()
    {
        object instance = Generation.Run(Rollout).Load("P").Instance;
        var problem = (Problem<double>)instance.GetType().GetMethod("Describe")!.Invoke(instance, [200])!;
        double[] expected = [1, .. Enumerable.Repeat(0.5, 199)];

        Parallel.For(0, 32, new() { MaxDegreeOfParallelism = 8 }, start =>
        {
            double[] u = [.. expected.Select(_ => (double)start)];
            Assert.Equal(SolveStatus.Converged, problem.CreateSolver().Solve(u).Status);
            Assert.Equal(expected, u, GradientTests.Within(1e-4));
        });
    }

    [Fact]
    public void ATapeIsLentToOneCallerAtATime()
    {
        var owner = new Tape<double>();
        Tape<double> first = owner.Borrow(), second = owner.Borrow();
        second.Return();

        Assert.NotSame(first, second);
        Assert.Same(second, owner.Borrow());
    }

    [Theory]
    [InlineData("Span<T> y = stackalloc T[2], z = stackalloc T[2]; y[x.Length] = x[0]; return y[0] + z[0];")]
    [InlineData("T[] y = [x[0]]; return x[..1][y.Length] * y[0];")]
    public void AnIndexOutsideThrowsAndGivesTheTapeBack(string body)
    {
        var derived = new Derived($"T F(ReadOnlySpan<T> x) {{ {body} }}");
        Tape<double> tape = derived.Method<Func<Tape<double>>>("get_Tape")();

        Assert.Throws<IndexOutOfRangeException>(() => derived.GradientAt([1.0, 2]));
        Assert.Same(tape, tape.Borrow());
    }

    [Theory]
    [InlineData("")]
    [InlineData("(Dimension = 2)")]
    public void AFormulaMayHaveATapeToo(string dimension) => Generation.Run($$"""
        using Spingarn;
        [Problem{{dimension}}] sealed partial class P
        {
            // x² − 2(i + 1)x, by Horner's rule.
            [Smooth(Lipschitz = 2)] double Tape(double x, int i) { double p = 0; foreach (double c in new[] { 1, -2.0 * (i + 1), 0 }) p = p * x + c; return p; }
        }
        """).Load("P").AssertSolution(1, 2);
}
