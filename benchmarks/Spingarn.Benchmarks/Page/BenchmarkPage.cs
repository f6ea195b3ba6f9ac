namespace Spingarn.Benchmarks.Page;
internal static class BenchmarkPage { public static int Run(string[] args) => 0; }
