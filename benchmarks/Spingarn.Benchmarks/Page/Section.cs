namespace Spingarn.Benchmarks.Page;

/// <summary>A measured part of the manual, and the command that prints it. In that, &lt;name&gt; stands for the page's option --name.</summary>
internal sealed record Section(string Name, string? Command = null)
{
    public const string MainPage = "benchmarks.md";
    public const string Launcher = "--mpi";

    public static readonly Section[] All =
    [
        new("hardware"),
        new("iteration"),
        new("iteration-avx2", "iteration") { Environment = [("DOTNET_EnableAVX512", "0")] },
        new("peers", "peers <python> <liblinear>"),
        new("control", "control <control> --osqp <osqp> --daqp <daqp> --quadprog <quadprog>"),
        new("maros-meszaros", "maros-meszaros <maros-meszaros> --osqp <osqp>"),
        new("models", "models <models>") { Page = "certificates.md" },
        new("denoise", "denoise <python>"),
        new("latency"),
        new("first-solve"),
        new("batch"),
        new("threads"),
        new("many-terms"),
        new("sparse-control"),
        new("prox-scaling"),
        new("formulas"),
        new("rollouts"),
        new("inexact"),
        new("limits"),
        new("machines") { Page = "machines.md", IsOnRanks = true },
    ];

    public string Page { get; private init; } = MainPage;

    public bool IsOnRanks { get; private init; }

    public (string Name, string Value)[] Environment { get; private init; } = [];

    public string[] Arguments => (Command ?? Name).Split(' ');

    /// <summary>The options that it cannot do without.</summary>
    public IEnumerable<string> Needs => Arguments.Where(word => word.StartsWith('<')).Select(word => "--" + word[1..^1]).Concat(IsOnRanks ? [Launcher] : []);
}
