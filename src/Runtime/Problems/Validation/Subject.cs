namespace Spingarn.Validation;

/// <summary>One function under test: evaluates it on copies of the samples, and keeps what was found.</summary>
internal sealed class Subject<T>(IFunction<T> function, string label, Sampler sampler)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] scratch = new T[Math.Max(0, function.ScratchLength(sampler.Center.Length))];
    private readonly List<ValidationFinding> findings = [];
    private double? typicalValue;

    /// <summary>The relative error that a long computation is allowed.</summary>
    public double Rounding { get; } = (32 + (4 * Math.Sqrt(sampler.Center.Length))) * Scalar.Epsilon<T>();

    public Sampler Sampler => sampler;

    public IEnumerable<ValidationFinding> Findings => findings.OrderBy(finding => finding.Kind);

    /// <summary>The size of the value at the scale. Smaller values, such as those of √(1 + x²) − 1, may still carry its rounding.</summary>
    public double TypicalValue => typicalValue ??= Points.Typical(sampler.Pairs(8, 1).Select(pair => Value(pair.X)));

    /// <summary>The point that the function sees in place of x.</summary>
    public static double[] Round(double[] x) => Copies.Widen<T>(Copies.Narrow<T>(x));

    public bool Has(ValidationFindingKind kind) => findings.Exists(finding => finding.Kind == kind);

    /// <summary>Records a finding, unless there is one of its kind.</summary>
    public void Report(ValidationFindingKind kind, FormattableString message)
    {
        if (!Has(kind))
        {
            findings.Add(new(label, kind, FormattableString.Invariant(message)));
        }
    }

    public void ReportNotSampled() => Report(
        ValidationFindingKind.NotSampled,
        $"it could not be checked, as too few samples around {Points.Show(sampler.Center)} at scale {sampler.Scale:G6} gave finite results; pass a point inside its domain and a scale that suits it.");

    public double Value(double[] x) => Copies.Narrow<T>(x) is var point && Vectors<T>.IsFinite(point) ? function.Value(point, scratch) : double.NaN;

    /// <summary>The gradient, which is NaN outside the domain even if its formula goes on.</summary>
    public double[] Gradient(double[] x) => double.IsFinite(Value(x))
        ? Output("gradient", x, (point, result) => ((ISmoothFunction<T>)function).Gradient(point, result, scratch))
        : Array.ConvertAll(x, _ => double.NaN);

    public double[] Prox(double[] v, double step) =>
        Output("prox", v, (point, result) => ((IProxFunction<T>)function).Prox(point, Scalar.From<T>(step), result, scratch));

    // The output starts as NaN. A NaN that goes away when it starts as zero was ours, and not the function's.
    private double[] Output(string name, double[] x, Action<T[], T[]> evaluate)
    {
        T[] result = Array.ConvertAll(x, _ => T.NaN);
        if (Copies.Narrow<T>(x) is var point && Vectors<T>.IsFinite(point))
        {
            evaluate(point, result);
            if (Array.FindIndex(result, T.IsNaN) is var j and >= 0)
            {
                var cleared = new T[x.Length];
                evaluate(Copies.Narrow<T>(x), cleared);
                if (Vectors<T>.IsFinite(cleared))
                {
                    Report(
                        ValidationFindingKind.OutputNotWritten,
                        $"at {Points.Show(x)} the {name} leaves entry {j} of its output unwritten, or adds to what was there; it must overwrite every entry.");
                }
            }
        }

        return Copies.Widen<T>(result);
    }
}
