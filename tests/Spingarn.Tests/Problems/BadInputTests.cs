using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Problems;

public partial class BadInputTests
{
    [Fact]
    public void EachFaultNamesItsMemberAndLeavesXAsItWas()
    {
        static void Refused(string expected, Faulty problem, double[] x, SolveOptions? options = null)
        {
            foreach (Solver<double> solver in new[] { problem.CreateSolver(), problem.Describe().CreateSolver() })
            {
                double[] before = [.. x];
                Assert.Contains(expected, Assert.Throws<ArgumentException>(() => solver.Solve(x, options)).Message);
                Assert.Equal(before, x);
            }
        }

        Refused("Target has dimension 3, but the problem has dimension 2", new() { Target = Q(1, 2, 3) }, [1, 2]);
        Refused("Limits[1] has dimension 1", new() { Limits = [new(0, 1), new([0.0], [1.0])] }, [1, 2]);
        Refused("Target is null", new() { Target = null }, [1, 2]);
        Refused("Limits is null", new() { Limits = null }, [1, 2]);
        Refused("Limits[0] is null", new() { Limits = [null!] }, [1, 2]);
        Refused("The Lipschitz constant of Target is NaN", new() { Bound = double.NaN }, [1, 2]);
        Refused("The Lipschitz constant of Target is -1", new() { Bound = -1 }, [1, 2]);
        Refused("Sparsity asks for term 1", new() { Limits = [new(0, 1), new(0, 1)] }, [1, 2]);
        Refused("x has 3 entries; it must have 2", new(), [1, 2, 3]);
        Refused("x[1] is NaN", new(), [1, double.NaN]);
        Refused("x[0] is Infinity", new(), [double.PositiveInfinity, 0]);
    }

    [Fact]
    public void ThePlainMethodNamesTheTermThatHasNoLipschitzConstant()
    {
        Problem<double> problem = new Problem<double>(1).AddSmooth(Opaque(Q(2)), "Misfit");
        Assert.Contains("Misfit", Assert.Throws<ArgumentException>(() => problem.CreateSolver().Solve([0], Expect.Plain)).Message);
        Expect.Solution([2], problem, Method.Accelerated);
    }

    [Fact]
    public void AProblemBuiltByHandChecksWhatItIsGiven()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new Problem<double>(0));
        Assert.Throws<NotSupportedException>(() => new Problem<Half>(1));
        Assert.Throws<ArgumentNullException>(() => new Problem<double>(1).AddProx(null!));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Problem<double>(1).AddSmooth(Q(1), term: -1));
        Assert.Contains("no terms", Assert.Throws<ArgumentException>(() => new Problem<double>(1).CreateSolver().Solve([0])).Message);

        SquaredDistance<double> pull = Q(1, 2);
        Assert.StartsWith("pull has dimension 2", Assert.Throws<ArgumentException>(() => new Problem<double>(1).AddSmooth(pull).CreateSolver().Solve([0])).Message);
    }

    [Fact]
    public void ReplacingAFunctionReachesAnExistingSolverAndARefusalLosesNothing()
    {
        Problem<double> problem = new Problem<double>(1).AddSmooth(Q(1), "Target");
        Solver<double> solver = problem.CreateSolver();
        double[] x = [0];
        solver.Solve(x);
        problem.Replace("Target", Q(7));
        Assert.Throws<ArgumentException>(() => problem.Replace("Target", new L1Norm<double>(1)));
        Assert.Throws<ArgumentException>(() => problem.Replace("Other", Q(9)));
        solver.Solve(x);
        Assert.Equal(7, x[0], 1e-9);
    }

    [Fact]
    public void OptionsRefuseValuesOutsideTheirRanges()
    {
        (string, Func<SolveOptions>)[] faults =
        [
            ("Sigma", () => new() { Sigma = 1 }), ("Sigma", () => new() { Sigma = double.NaN }), ("Tolerance", () => new() { Tolerance = -1 }),
            ("MaxIterations", () => new() { MaxIterations = 0 }), ("Threads", () => new() { Threads = 0 }), ("Method", () => new() { Method = (Method)7 }),
            ("TimeLimit", () => new() { TimeLimit = TimeSpan.FromSeconds(-1) }), ("ConsensusTolerance", () => new() { ConsensusTolerance = double.NaN }),
        ];
        Assert.All(faults, fault => Assert.Equal(fault.Item1, Assert.Throws<ArgumentOutOfRangeException>(fault.Item2).ParamName));
    }

    [Fact]
    public void ASolverRefusesToBeEnteredTwice()
    {
        Solver<double> solver = new Faulty().CreateSolver();
        Assert.Throws<InvalidOperationException>(() => solver.Solve(new double[2], new() { Progress = _ => solver.Solve(new double[2]) }));
        Assert.Equal(SolveStatus.Converged, solver.Solve(new double[2]).Status);
    }

    [Problem(Dimension = 2)]
    private sealed partial class Faulty
    {
        public double Bound { get; init; } = 1;

        [Smooth(LipschitzFrom = nameof(Bound))] public SquaredDistance<double>? Target { get; init; } = Q(1, 2);

        [Prox(Term = 0)] public Box<double>[]? Limits { get; init; } = [];

        [Prox(Term = 1)] public L1Norm<double> Sparsity { get; } = new(0.1);
    }
}
