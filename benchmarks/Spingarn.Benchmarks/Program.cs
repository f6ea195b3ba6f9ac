using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

if (args is ["peers", ..])
{
    return Spingarn.Benchmarks.Peers.PeerComparison.Run(args[1..]);
}

if (args is ["batch", ..])
{
    return Spingarn.Benchmarks.Batches.BatchComparison.Run(args[1..]);
}

if (args is ["inexact"])
{
    return Spingarn.Benchmarks.Inexact.InexactResolvents.Run();
}

if (args is ["machines"])
{
    return Spingarn.Benchmarks.Machines.IterationCost.Run();
}

if (args is ["control", ..])
{
    return Spingarn.Benchmarks.QuadraticPrograms.Control.ControlComparison.Run(args[1..]);
}

if (args is ["maros-meszaros", ..])
{
    return Spingarn.Benchmarks.QuadraticPrograms.MarosMeszaros.HardProblems.Run(args[1..]);
}

if (args is ["sparse-control", ..])
{
    return Spingarn.Benchmarks.QuadraticPrograms.SparseControl.SparseScaling.Run(args[1..]);
}

if (args is ["threads"])
{
    return Spingarn.Benchmarks.Threads.ThreadScaling.Run();
}

if (args is ["denoise", ..])
{
    return Spingarn.Benchmarks.Images.DenoiseComparison.Run(args[1..]);
}

if (args is ["many-terms", ..])
{
    return Spingarn.Benchmarks.ManyTerms.TermScaling.Run(args[1..]);
}

if (args is ["prox-scaling", ..])
{
    return Spingarn.Benchmarks.Proxes.ProxScaling.Run(args[1..]);
}

// One process measures all sides of a ratio. The warm-up is long enough for the JIT's last tier, which the peers need.
Job job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(5)
    .WithIterationCount(25);
MathNet.Numerics.Control.UseSingleThread();
ManualConfig config = DefaultConfig.Instance.AddJob(job.AsDefault()).AddColumn(StatisticColumn.Min).AddDiagnoser(MemoryDiagnoser.Default);
return BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config)
    .Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
