using System.Diagnostics;

namespace Spingarn.Mpi.Tests;

/// <summary>A finished run of this assembly's <see cref="Ranks.Program"/>, on loopback only.</summary>
internal sealed record Job(int ExitCode, string Output)
{
    public const string Mpich = "mpiexec.mpich";
    public const string OpenMpi = "mpirun.openmpi";

    public static bool IsInstalled(string launcher) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(directory => File.Exists(Path.Combine(directory, launcher)));

    public static Job Launch(string launcher, int ranks, params string[] arguments)
    {
        string flags = launcher == Mpich ? $"-launcher fork -hosts 127.0.0.1 -iface lo -n {ranks}"
            : $"--oversubscribe -np {ranks} --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo{(Environment.IsPrivilegedProcess ? " --allow-run-as-root" : "")}";
        return Run(new(launcher, [.. flags.Split(' '), .. Command(arguments)]) { Environment = { ["UCX_TLS"] = "self,sm" } });
    }

    public static Job WithLibrary(string path, params string[] arguments)
    {
        string[] command = Command(arguments);
        return Run(new(command[0], command[1..]) { Environment = { ["SPINGARN_MPI_LIBRARY"] = path } });
    }

    private static string[] Command(string[] arguments) => [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", typeof(Job).Assembly.Location, .. arguments];

    private static Job Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(4)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"The job hung. {output.Result}{errors.Result}");
        }

        return new(process.ExitCode, output.Result + errors.Result);
    }
}
