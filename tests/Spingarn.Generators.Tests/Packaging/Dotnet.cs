using System.Diagnostics;

namespace Spingarn.Generators.Tests.Packaging;

/// <summary>Runs the dotnet command line.</summary>
internal static class Dotnet
{
    /// <summary>Returns the standard output of a command, which must succeed.</summary>
    public static async Task<string> Run(string directory, params string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The build that started these tests leaves its own paths behind.
        foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(name);
        }

        // A server that outlived the command would keep its pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_USE_MSBUILD_SERVER"] = "0";
        start.Environment["UseSharedCompilation"] = "false";
        start.Environment["DOTNET_NOLOGO"] = "1";

        using Process process = Process.Start(start)!;
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        using CancellationTokenRegistration stop = hang.Token.Register(() => process.Kill(entireProcessTree: true));
        string[] streams = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(hang.Token), process.StandardError.ReadToEndAsync(hang.Token));
        await process.WaitForExitAsync(hang.Token);
        Assert.True(process.ExitCode == 0, $"dotnet {string.Join(' ', arguments)} failed:\n{streams[0]}{streams[1]}");
        return streams[0];
    }
}
