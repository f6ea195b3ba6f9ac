using MathNet.Numerics.LinearAlgebra;
using Spingarn.CompilerServices;

namespace Spingarn.Tests.Solves.Parts;

/// <summary>Each polisher with no method around it, against a search through every active set.</summary>
public class PolisherTests
{
    private const int N = 4;
    private const double Bound = 0.4;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ThePrimalActiveSetDescendsToTheSolution(int seed)
    {
        (Matrix<double> p, double[] q, _) = Draw(seed);
        var evaluator = Evaluator<double>.Of(new Problem<double>(N).AddSmooth(new Quadratic<double>(p, q)).AddProx(new Box<double>(-Bound, Bound)));
        var plan = new MergePlan<double>(evaluator);
        plan.Build(mayMergeTotalVariation: true);
        var descent = new FaceDescent<double, Lanes1<double>>(N);
        Assert.Null(descent.Bind(evaluator.Terms, plan, isWarm: false));
        double[] x = Padded.New(N), gradient = Padded.New(N);
        q.CopyTo(gradient, 0);
        descent.Descend(x, gradient);
        Expect.Close(Search(p, q, CreateMatrix.DenseIdentity<double>(N)), x[..N], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheDualActiveSetProposesTheSolutionAtOnce(int seed)
    {
        (Admm<double> admm, Limits limits, double[] expected) = Start(seed);
        Polisher polisher = admm.Polishers[0];
        Assert.Null(polisher.Start(isWarm: false));
        Assert.True(polisher.BeginTurn(isRunning: false));
        Assert.Equal(PolishOutcome.Proposed, polisher.Step(limits));
        Expect.Close(expected, admm.Candidate.Answer.ToArray(), 1e-10);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void NewtonStepsReachTheSolutionFromTheStart(int seed)
    {
        (Admm<double> admm, Limits limits, double[] expected) = Start(seed);
        Polisher polisher = admm.Polishers[1];
        Assert.Null(polisher.Start(isWarm: false));
        admm.Advance(limits);
        admm.Candidate.Record(double.PositiveInfinity, 0);
        admm.Review();
        Assert.True(polisher.BeginTurn(isRunning: false));
        for (int step = 0; step < 30; step++)
        {
            if (polisher.Step(limits) == PolishOutcome.Proposed)
            {
                admm.Candidate.Record(double.PositiveInfinity, 0);
                polisher.Review();
            }
        }

        Expect.Close(expected, admm.Candidate.Answer.ToArray(), 1e-9);
    }

    [Fact]
    public void TheScheduleDoublesItsPausesAndKeepsToTheBudget()
    {
        var polisher = new Recorder();
        var schedule = new PolishSchedule();
        var limits = new Limits();
        limits.Start(1000, null, default);
        schedule.Start([polisher], SolveOptions.Default, isWarm: false);
        for (; limits.Iterations < 100; limits.Iterations++)
        {
            schedule.Propose(limits, long.MaxValue);
        }

        // Turns come at 8, 24, 48 and 96, and the first two must wait until the method has done 15 steps for each.
        Assert.Equal([15, 30, 48, 96], polisher.Steps);
    }

    private static (Matrix<double> P, double[] Q, Matrix<double> G) Draw(int seed)
    {
        var random = new Random(seed);
        return (CreateMatrix.DenseOfRowArrays(random.Rows(N + 2, N).Gram()), random.Vector(N, -2, 2), CreateMatrix.DenseOfRowArrays(random.Rows(N + 1, N)));
    }

    private static (Admm<double> Admm, Limits Limits, double[] Expected) Start(int seed)
    {
        (Matrix<double> p, double[] q, Matrix<double> g) = Draw(seed);
        Problem<double> problem = new Problem<double>(N).AddSmooth(new Quadratic<double>(p, q)).AddProx(new Box<double>(-Bound, Bound), LinearMap.From(g));
        var evaluator = Evaluator<double>.Of(problem);
        var admm = new Admm<double>(evaluator, new(evaluator), null);
        admm.Start(new double[N], SolveOptions.Default, StartMode.Cold);
        var limits = new Limits();
        limits.Start(1000, null, default);
        return (admm, limits, Search(p, q, g));
    }

    // Each row is free or at one of its two bounds. The feasible minimizer with the least objective is the solution.
    private static double[] Search(Matrix<double> p, double[] q, Matrix<double> g)
    {
        List<Vector<double>> feasible = [];
        for (int code = 0; code < Math.Pow(3, g.RowCount); code++)
        {
            int Side(int row) => (code / (int)Math.Pow(3, row) % 3) - 1;
            int[] held = [.. Enumerable.Range(0, g.RowCount).Where(row => Side(row) != 0)];
            Matrix<double> kkt = CreateMatrix.Dense<double>(N + held.Length, N + held.Length);
            kkt.SetSubMatrix(0, 0, p);
            for (int k = 0; k < held.Length * N; k++)
            {
                kkt[N + (k / N), k % N] = kkt[k % N, N + (k / N)] = g[held[k / N], k % N];
            }

            Vector<double> x = kkt.Solve(CreateVector.Dense<double>([.. q.Select(entry => -entry), .. held.Select(row => Side(row) * Bound)])).SubVector(0, N);
            if ((g * x).InfinityNorm() <= Bound + 1e-12)
            {
                feasible.Add(x);
            }
        }

        return [.. feasible.MinBy(x => (x * (p * x) / 2) + x.Dot(q))!];
    }

    private sealed class Recorder : Polisher
    {
        public List<int> Steps { get; } = [];

        public override int FirstTurn => 8;

        public override double HeadStart => 0;

        public override double Cost => 15;

        public override string? Start(bool isWarm) => null;

        public override bool BeginTurn(bool isRunning) => true;

        public override PolishOutcome Step(Limits limits)
        {
            Steps.Add(limits.Iterations);
            return PolishOutcome.Ended;
        }

        public override void Review()
        {
        }
    }
}
