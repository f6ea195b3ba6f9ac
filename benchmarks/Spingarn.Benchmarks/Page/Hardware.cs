using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spingarn.Benchmarks.Page;

/// <summary>Says what the figures are measured on.</summary>
internal static class Hardware
{
    private const string Processors = "/proc/cpuinfo";

    public static int Run()
    {
        string[] lines = File.Exists(Processors) ? File.ReadAllLines(Processors) : [];
        string? Field(string name) => lines.Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries)).FirstOrDefault(pair => pair[0] == name)?[1];
        string processor = Field("model name") is string name ? $"{name} (family {Field("cpu family")}, model {Field("model")})" : $"{RuntimeInformation.ProcessArchitecture}";
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        Console.WriteLine(
            $"Measured on {Environment.ProcessorCount} {(Field("flags")?.Contains("hypervisor", StringComparison.Ordinal) == true ? "virtual " : "")}cores of {processor} with {bits}-bit vectors, "
            + $"{RuntimeInformation.OSDescription} and {RuntimeInformation.FrameworkDescription}.");
        return 0;
    }
}
