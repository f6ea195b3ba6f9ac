namespace Spingarn.Benchmarks.QuadraticPrograms.Native;

/// <summary>The settings of OSQP that matter to its speed. Each starts at OSQP's default, but for the tolerances.</summary>
internal sealed record OsqpSettings(double AbsoluteTolerance, double RelativeTolerance)
{
    public bool WarmStart { get; init; } = true;

    public bool Polish { get; init; }

    public bool TestsGap { get; init; } = true;

    public int TestInterval { get; init; } = 25;

    public int ScalingPasses { get; init; } = 10;

    public double Rho { get; init; } = 0.1;

    /// <summary>The iterations between adaptations of ρ, or 0 to keep it fixed.</summary>
    public int RhoInterval { get; init; } = 50;

    public double Alpha { get; init; } = 1.6;

    public double InfeasibilityTolerance { get; init; } = 1e-4;

    public int MaxIterations { get; init; } = 4000;

    public override string ToString() =>
        $"tolerances {AbsoluteTolerance:g} absolute and {RelativeTolerance:g} relative, stop test every {TestInterval} {(TestsGap ? "with" : "without")} the gap, "
        + $"polishing {(Polish ? "on" : "off")}, scaling {(ScalingPasses > 0 ? "on" : "off")}, α {Alpha}, ρ {Rho} {(RhoInterval > 0 ? $"adapted every {RhoInterval}" : "fixed")}";
}
