namespace Spingarn.Tests.LinearAlgebra;

/// <summary>Long loops look at their interrupter in proportion to their work, and can be run again after it has stopped them.</summary>
public class InterruptionTests
{
    private const int Order = 700;

    // The multiply-adds of each, from the textbook count of its algorithm.
    private static readonly Dictionary<string, Func<(Func<double> Run, double Cost)>> Loops = new()
    {
        ["dense Cholesky"] = () =>
        {
            double[] gram = Columns().Gram();
            return (() => Spectrum.IsDefinite(gram, Order, 1e-6) ? 1 : 0, Math.Pow(Order, 3) / 6);
        },
        ["Gram matrix"] = () => (() => Columns().Gram().Sum(), Math.Pow(Order, 3) / 2),
        ["weighted Gram matrix"] = () =>
        {
            DataMatrix<double> a = MatrixArgument.Data(LargeInputs.Dense(Order, Order), "a");
            return (() => a.Gram(LargeInputs.Wave(Order)).Sum(), Math.Pow(Order, 3) / 2);
        },
        ["Lipschitz constant"] = () =>
        {
            var loss = new Logistic<double>(LargeInputs.Dense(Order, Order), [.. Enumerable.Repeat(1.0, Order)]);
            return (() => loss.Lipschitz!.Value, Math.Pow(Order, 3) * 2 / 3);
        },
        ["sparse product"] = () =>
        {
            SparseMatrix a = MatrixArgument.Sparse(MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfArray(LargeInputs.Dense(300, 300)), "a");
            return (() => SparseBuilder.Product(a, a).At(7, 9), Math.Pow(300, 3));
        },
        ["ordering"] = () =>
        {
            (int Row, int Column, double)[] entries = LargeInputs.RandomGram(30_000);
            var graph = new SymmetricGraph(30_000, [.. entries.Select(entry => entry.Row)], [.. entries.Select(entry => entry.Column)]);

            // It has no count of its own, but reads every entry.
            return (() => MinimumDegree.Order(graph)[^1], entries.Length);
        },
        ["sparse factorization"] = () =>
        {
            const int N = 1600;
            (int Row, int Column, double Value)[] entries = [.. LargeInputs.RandomGram(N).Concat(LargeInputs.Tridiagonal(N)).Where(entry => entry.Row <= entry.Column)];
            var pattern = new SparsePattern(N, [.. entries.Select(entry => entry.Row)], [.. entries.Select(entry => entry.Column)]);
            var ldl = new SparseLdl(pattern);
            return (Run, pattern.FactorCost);

            double Run()
            {
                double[] b = LargeInputs.Wave(N);
                ldl.Factor([.. entries.Select(entry => entry.Value)], N, [.. Enumerable.Repeat(0.5, N)]);
                ldl.Solve(b);
                return b.Sum();
            }
        },
        ["LU"] = () =>
        {
            var lu = new DenseLu(Order);
            return (Run, Math.Pow(Order, 3) / 3);

            double Run()
            {
                double[] b = LargeInputs.Wave(Order);
                MatrixArgument.Unchecked(LargeInputs.Dense(Order, Order)).CopyTo(lu.Matrix);
                lu.Factor();
                lu.Solve(b);
                return b.Sum();
            }
        },
    };

    public static TheoryData<string> Names => [.. Loops.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ALoopLooksInProportionToItsWorkAndCanBeRunAgain(string name)
    {
        (Func<double> run, double cost) = Loops[name]();
        var never = new Countdown(int.MaxValue);
        double expected = Within(never, run);
        Assert.InRange(never.Looks, Math.Max(2, 0.8 * cost / InterruptionScope.WorkBetweenLooks), 1000);

        foreach (int look in (int[])[1, never.Looks - 1])
        {
            run = Loops[name]().Run;
            var countdown = new Countdown(look);
            Assert.Throws<InterruptedException>(() => Within(countdown, run));
            Assert.Equal(look, countdown.Looks);
            Assert.Equal(expected, run());
        }
    }

    [Fact]
    public void AnInnerScopeHidesTheOuterAndAnInterruptionComesOnce()
    {
        var outer = new Countdown(1);
        using var scope = new InterruptionScope(outer);
        using (new InterruptionScope(null))
        {
            InterruptionScope.Report(2 * InterruptionScope.WorkBetweenLooks);
        }

        Assert.Equal(0, outer.Looks);
        Assert.Throws<InterruptedException>(() => InterruptionScope.Report(InterruptionScope.WorkBetweenLooks));
        InterruptionScope.Report(2 * InterruptionScope.WorkBetweenLooks);
        Assert.Equal(1, outer.Looks);
    }

    private static ColumnMatrix<double> Columns() => ColumnMatrix<double>.FromRows(MatrixArgument.Unchecked(LargeInputs.Dense(Order, Order)), Order, Order);

    private static double Within(IInterrupter interrupter, Func<double> run)
    {
        using var scope = new InterruptionScope(interrupter);
        return run();
    }

    private sealed class Countdown(int dueAt) : IInterrupter
    {
        public int Looks { get; private set; }

        public bool IsDue => ++Looks >= dueAt;
    }
}
