using System.Text.Json;

namespace Spingarn.Tests.Plain;

/// <summary>The problem of algorithm5-trace.json, in the forms that the generator takes.</summary>
internal static class Trace
{
    public static readonly JsonElement File = DataFiles.Json("algorithm5-trace.json");

    public static SolveOptions Options(int iterations) => Expect.Plain with { Sigma = File.GetProperty("sigma").GetDouble(), Tolerance = 0, MaxIterations = iterations };

    public static LeastSquares<double> Fit(int i) => new(File.GetProperty("A")[i].Rows().Matrix<double>(), File.GetProperty("b")[i].Vector());

    public static SquaredDistance<double> Pull() => new(File.GetProperty("c").Vector(), weight: 2);

    public static (Solver<double> Solver, Problem<double> Problem) Create(string form) => form switch
    {
        "members" => (new TraceMembers().CreateSolver(), new TraceMembers().Describe()),
        "methods" => (new TraceMethods().CreateSolver(5), new TraceMethods().Describe(5)),
        "arrays" => (new TraceArrays().CreateSolver(), new TraceArrays().Describe()),
        _ => (new TraceMembers().Describe().CreateSolver(), new TraceMembers().Describe()),
    };
}

[Problem(Dimension = 5)]
internal sealed partial class TraceMembers
{
    [Smooth(Lipschitz = 12)] public LeastSquares<double> First { get; } = Trace.Fit(0);

    [Smooth(Lipschitz = 15)] public LeastSquares<double> Second { get; } = Trace.Fit(1);

    [Smooth] public SquaredDistance<double> Pull { get; } = Trace.Pull();

    [Prox] public L1Norm<double> Sparsity { get; } = new(2);

    [Prox] public Box<double> Limits { get; } = new(-0.5, 0.4);

    [Prox] public L2Ball<double> Ball { get; } = new(0.6);
}

[Problem(Dimension = 5)]
internal sealed partial class TraceArrays
{
    [Smooth(Term = 2)] public SquaredDistance<double> Pull { get; } = Trace.Pull();

    [Smooth(Lipschitz = 15)] public LeastSquares<double>[] Fits { get; } = [Trace.Fit(0), Trace.Fit(1)];

    [Prox] public L1Norm<double>[] Sparsity { get; } = [new(2)];

    [Prox] public List<IProxFunction<double>> Sets { get; } = [new Box<double>(-0.5, 0.4), new L2Ball<double>(0.6)];
}

[Problem]
internal sealed partial class TraceMethods
{
    private readonly double[][][] a = [.. Trace.File.GetProperty("A").EnumerateArray().Select(DataFiles.Rows)];
    private readonly double[][] b = Trace.File.GetProperty("b").Rows();
    private readonly double secondConstant = 15;

    [Smooth(Term = 2)] public SquaredDistance<double> Pull { get; } = Trace.Pull();

    [Prox(Term = 2)] public L2Ball<double> Ball { get; } = new(0.6);

    [Prox(Value = nameof(Sparsity))]
    private static void Shrink(ReadOnlySpan<double> v, double step, Span<double> result) =>
        v.ToArray().Select(value => Math.Sign(value) * Math.Max(Math.Abs(value) - (2 * step), 0)).ToArray().CopyTo(result);

    private static double Sparsity(ReadOnlySpan<double> x) => 2 * x.ToArray().Sum(Math.Abs);

    [Prox(Primary = true)]
    private static void Clip(ReadOnlySpan<double> v, double step, Span<double> result) => v.ToArray().Select(value => Math.Clamp(value, -0.5, 0.4)).ToArray().CopyTo(result);

    [Smooth(Lipschitz = 12, Gradient = nameof(FirstGradient))]
    private double First(ReadOnlySpan<double> x) => Residual(0, x.ToArray()).Sum(r => r * r) / 2;

    [Smooth(LipschitzFrom = nameof(secondConstant), Gradient = nameof(SecondGradient))]
    private double Second(ReadOnlySpan<double> x) => Residual(1, x.ToArray()).Sum(r => r * r) / 2;

    private void FirstGradient(ReadOnlySpan<double> x, Span<double> gradient) => Gradient(0, x.ToArray()).CopyTo(gradient);

    private void SecondGradient(ReadOnlySpan<double> x, Span<double> gradient) => Gradient(1, x.ToArray()).CopyTo(gradient);

    private IEnumerable<double> Residual(int i, double[] x) => a[i].Select((row, r) => row.Dot(x) - b[i][r]);

    private double[] Gradient(int i, double[] x) => [.. x.Select((_, j) => a[i].Select(row => row[j]).Dot(Residual(i, x)))];
}
