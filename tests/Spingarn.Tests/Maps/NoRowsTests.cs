using MathNet.Numerics.LinearAlgebra;
using Spingarn.Tests.Functions;
using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Maps;

/// <summary>A term of no rows is no term.</summary>
public partial class NoRowsTests
{
    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnEmptyBoxOnAnyMapWithoutRowsIsNoConstraint(Method method)
    {
        ILinearMap<double>[] maps =
        [
            LinearMap.From(new double[0, 2]),
            LinearMap.From(CreateMatrix.Dense<double>(0, 2)),
            LinearMap.From(CreateMatrix.Sparse<double>(0, 2)),
            LinearMap.Sparse<double>(0, 2, []),
            LinearMap.Slice<double>(2, 0, 0),
            LinearMap.Create<double>(0, 2, (_, _) => { }, (_, result) => result.Clear()),
        ];
        IProxFunction<double>[] sets = [new Box<double>([], []), new Box<double>(double.NegativeInfinity, []), new Point<double>([]), new Box<double>(5, 6)];
        foreach ((ILinearMap<double> map, IProxFunction<double> set) in maps.SelectMany(map => sets.Select(set => (map, set))))
        {
            Problem<double> problem = new Problem<double>(2).AddSmooth(Q(3, -1)).AddProx(set, map);
            Expect.Solution([3, -1], problem, method);
            Expect.Solution([2, 0], problem.AddProx(new L1Norm<double>(1)), method);
            Assert.True(problem.Validate().IsValid);
        }
    }

    [Fact]
    public void EveryFunctionOfAnyLengthVanishesOrIsRefusedByName()
    {
        List<string> refused = [];
        foreach (string name in Catalog<double>.All)
        {
            IFunction<double> function = Catalog<double>.Make(name, Catalog<double>.Draw(name, 3)).Function;
            if (function.Dimension is not null)
            {
                continue;
            }

            ILinearMap<double> none = LinearMap.Sparse<double>(0, 2, []);
            Problem<double> problem = new Problem<double>(2).AddSmooth(Q(3, -1));
            _ = function is ISmoothFunction<double> f ? problem.AddSmooth(f, none, "Term") : problem.AddProx((IProxFunction<double>)function, none, "Term");
            try
            {
                Expect.Solution([3, -1], problem, Method.Accelerated);
            }
            catch (ArgumentException error) when (error.Message.Contains("Term has no rows, but Term needs some", StringComparison.Ordinal))
            {
                refused.Add(name);
            }
        }

        Assert.Contains("Simplex", refused);
        Assert.Contains("LogSumExp", refused);
        Assert.Empty(refused.Intersect(["L1Norm", "L2Norm", "L2Ball", "L1Ball", "NonNegative", "SquaredL2Norm", "Hinge", "TotalVariation"]));
    }

    [Fact]
    public void RowsMayComeAndGoBetweenSolves()
    {
        var problem = new Contacts();
        var warm = new SolveOptions { WarmStart = true };
        foreach (Solver<double> solver in (Solver<double>[])[problem.CreateSolver(), problem.Describe().CreateSolver()])
        {
            double[] x = [0, 0];
            foreach (int rows in (int[])[0, 1, 0, 1, 0])
            {
                problem.G = rows == 0 ? new double[0, 2] : new double[,] { { 1, 0 } };
                problem.Limits = new(double.NegativeInfinity, rows == 0 ? [] : [1]);
                Assert.Equal(SolveStatus.Converged, solver.Solve(x, warm).Status);
                Expect.Close([rows == 0 ? 3 : 1, -1], x, 1e-8);
                Expect.Valid(problem.Describe(), solver);

                var multipliers = new double[rows];
                solver.GetMultipliers(nameof(problem.Limits), multipliers);
                Expect.Close(rows == 0 ? [] : [2], multipliers, 1e-8);
            }

            Expect.NoAllocation(() => solver.Solve(x, warm));
        }
    }

    [Fact]
    public void SizesMustStillAgree()
    {
        static string Refusal(IProxFunction<double> set, int rows, int columns) => Assert.Throws<ArgumentException>(
            () => new Problem<double>(2).AddProx(set, LinearMap.Sparse<double>(rows, columns, []), "Limits").CreateSolver().Solve([0, 0])).Message;

        Assert.Contains("Limits has dimension 1, but the map of Limits has 0 rows", Refusal(new Point<double>([1]), 0, 2));
        Assert.Contains("Limits has dimension 0, but the map of Limits has 1 rows", Refusal(new Point<double>([]), 1, 2));
        Assert.Contains("has 3 columns", Refusal(new Point<double>([]), 0, 3));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnAffineSetOfNoRowsIsTheWholeSpace(Method method)
    {
        foreach (AffineSet<double> set in (AffineSet<double>[])[new(new double[0, 2], []), new(CreateMatrix.Sparse<double>(0, 2), [])])
        {
            set.SetTarget([]);
            Expect.Solution([3, -1], new Problem<double>(2).AddSmooth(Q(3, -1)).AddProx(set), method);
            Expect.Status(SolveStatus.Unbounded, new Problem<double>(2).AddSmooth(new Linear<double>([1, 0])).AddProx(set), [0, 0], new() { Method = method });
        }

        double[] projection = [0, 0];
        Subspace.NullSpace(new double[0, 2]).Project([3, -1], projection);
        Assert.Equal([3, -1], projection);
    }

    [Problem(Dimension = 2)]
    private sealed partial class Contacts
    {
        public double[,] G { get; set; } = new double[0, 2];

        public double[,] Observations { get; } = new double[0, 2];

        public double[] Targets { get; } = [];

        [Smooth] public SquaredDistance<double> Cost { get; } = Q(3, -1);

        [Prox(Of = nameof(G))] public Box<double> Limits { get; set; } = new([], []);

        [Smooth(Of = nameof(Observations))]
        private double Loss(double z, int i) => (z - Targets[i]) * (z - Targets[i]);
    }
}
