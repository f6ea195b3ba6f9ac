namespace Spingarn.Tests.Solves;

/// <summary>A user's classes, on the public contract alone, against the built-in functions that they copy.</summary>
public partial class OwnClassTests
{
    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void TheyMergeAndStepLikeBuiltInOnes(Method method)
    {
        var options = new SolveOptions { Method = method };
        (var own, var builtIn) = (new Own { Fit = ReferenceProblems.Fit<double>("bounded-lasso") }, new BoundedLasso { Fit = ReferenceProblems.Fit<double>("bounded-lasso") });
        (Solver<double> solver, double[] x, double[] expected) = (own.CreateSolver(), new double[10], new double[10]);

        Assert.Equal(builtIn.CreateSolver().Solve(expected, options), solver.Solve(x, options));
        Assert.Equal(expected, x);
        Assert.Equal(DataFiles.Optimum("bounded-lasso"), Expect.Valid(own.Describe(), solver).LowerBound!.Value, 1e-3);
        Expect.NoAllocation(() => solver.Solve(x, options));
    }

    [Fact]
    public void ASmoothOneIsInlinedWhateverItGivesInThePadding()
    {
        // x − 2·log(x) is least at 2, and its derivative is infinite at the zeros that pad x.
        var problem = new Barrier();
        Solver<double> solver = problem.CreateSolver();
        double[] x = [1, 5, 3];
        Assert.Equal(SolveStatus.Converged, solver.Solve(x).Status);
        Expect.Close([2, 2, 2], x, 1e-7);
        Expect.Valid(problem.Describe(), solver);
    }

    [Fact]
    public void AQuadraticAndABoxGetTheExactFinish()
    {
        Problem<double> problem = new Problem<double>(2).AddSmooth(new Bowl()).AddProx(new Within(1), LinearMap.From(new double[,] { { 1, 1 } }));
        double[] x = [0, 0];
        Assert.Equal(2, Expect.Status(SolveStatus.Converged, problem, x).Iterations);
        Expect.Close([0.5, 0.5], x, 1e-14);
    }

    [Fact]
    public void SoDoTheyWithoutAMap()
    {
        // On the diagonal the objective is 3t² − 18t + 2·1.5t.
        double[] x = [4, -7];
        Assert.InRange(Expect.Status(SolveStatus.Converged, new Problem<double>(2).AddSmooth(new Bowl()).AddProx(new Sparsity(1.5)), x).Iterations, 1, 3);
        Expect.Close([2.5, 2.5], x, 1e-11);
    }

    [Fact]
    public void TheirPromisesGiveALowerBound()
    {
        Problem<double> problem = new Problem<double>(1).AddSmooth(new Logistic<double>(new double[,] { { 1 } }, [1.0], 4)).AddProx(new Sparsity(1));
        Solver<double> solver = problem.CreateSolver();
        solver.Solve(new double[1]);
        Assert.Equal((4 * Math.Log(4.0 / 3)) + Math.Log(3), Expect.Valid(problem, solver).LowerBound!.Value, 1e-6);
    }

    [Problem(Dimension = 10)]
    private sealed partial class Own
    {
        [Smooth] public required LeastSquares<double> Fit { get; init; }

        [Prox] public Sparsity Sparsity { get; } = new(1);

        [Prox] public Within Limits { get; } = new(20);
    }

    [Problem(Dimension = 3)]
    private sealed partial class Barrier
    {
        [Smooth] public Likelihood Loss { get; } = new();

        [Prox] public Box<double> Limits { get; } = new(0.1, 9);
    }

    private sealed class Within : Bounds<double>
    {
        public Within(double most) => Limit(-most, most);
    }

    private sealed class Sparsity(double weight) : SeparableProx<double, Sparsity.Kernel>
    {
        protected override Kernel Formulas => new(weight);

        protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

        public override void Confine(double level, Span<double> lower, Span<double> upper)
        {
            for (int j = 0; j < lower.Length; j++)
            {
                (lower[j], upper[j]) = (Math.Max(lower[j], -level / weight), Math.Min(upper[j], level / weight));
            }
        }

        public readonly struct Kernel(double weight) : IProxKernel<double>, IValueKernel<double>
        {
            public TLanes Value<TLanes>(TLanes x, nint j)
                where TLanes : struct, ILanes<TLanes, double> => TLanes.Broadcast(weight) * TLanes.Abs(x);

            public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
                where TLanes : struct, ILanes<TLanes, double> => v - LaneMath<double, TLanes>.Clamp(v, -(step * TLanes.Broadcast(weight)), step * TLanes.Broadcast(weight));
        }
    }

    private sealed class Likelihood : SeparableSmooth<double, Likelihood.Kernel>
    {
        protected override Kernel Formulas => default;

        public readonly struct Kernel : IGradientKernel<double>, IValueKernel<double>
        {
            public TLanes Value<TLanes>(TLanes x, nint j)
                where TLanes : struct, ILanes<TLanes, double> => x - (TLanes.Broadcast(2) * TLanes.Log(x));

            public TLanes Gradient<TLanes>(TLanes x, nint j)
                where TLanes : struct, ILanes<TLanes, double> => TLanes.Broadcast(1) - (TLanes.Broadcast(2) / x);
        }
    }

    // x′Px/2 − 9·(x₀ + x₁) with P = [2, 1; 1, 2].
    private sealed class Bowl : ISmoothFunction<double>
    {
        public FunctionTraits Traits => FunctionTraits.Quadratic;

        public (double Weight, ILinearMap<double>? Matrix)? Hessian { get; } = (1, LinearMap.From(new double[,] { { 2, 1 }, { 1, 2 } }));

        public double Value(ReadOnlySpan<double> x, Span<double> scratch) => (x[0] * x[0]) + (x[0] * x[1]) + (x[1] * x[1]) - (9 * (x[0] + x[1]));

        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient, Span<double> scratch) => (gradient[0], gradient[1]) = ((2 * x[0]) + x[1] - 9, x[0] + (2 * x[1]) - 9);
    }
}
