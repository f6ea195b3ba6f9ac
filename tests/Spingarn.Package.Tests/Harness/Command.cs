using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Spingarn.Package.Tests.Harness;

/// <summary>Runs other programs.</summary>
internal static partial class Command
{
    private static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>Returns the standard output of a dotnet command, which must succeed without a warning.</summary>
    public static Task<string> Dotnet(string directory, params string[] arguments) => Dotnet(directory, [], arguments);

    /// <summary>The same, but with exactly these warnings, each given by a part of its line.</summary>
    public static async Task<string> Dotnet(string directory, string[] warnings, string[] arguments)
    {
        string output = await Run(Host, directory, arguments);
        string[] found = [.. output.Split('\n').Where(line => Warning().IsMatch(line))];
        Assert.True(
            found.Length == warnings.Length && found.Zip(warnings).All(pair => pair.First.Contains(pair.Second, StringComparison.Ordinal)),
            $"dotnet {string.Join(' ', arguments)} should give the warnings [{string.Join(", ", warnings)}]:\n{output}");
        return output;
    }

    /// <summary>Returns the standard output of a dotnet command, which must fail.</summary>
    public static Task<string> FailingDotnet(string directory, params string[] arguments) => Run(Host, directory, arguments, succeeds: false);

    /// <summary>Returns the standard output of a program, which must succeed.</summary>
    public static Task<string> Run(string program, string directory, params string[] arguments) => Run(program, directory, arguments, succeeds: true);

    private static async Task<string> Run(string program, string directory, string[] arguments, bool succeeds)
    {
        var start = new ProcessStartInfo(program, arguments)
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
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";

        using Process process = Process.Start(start)!;
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        using CancellationTokenRegistration stop = hang.Token.Register(() => process.Kill(entireProcessTree: true));
        string[] streams = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(hang.Token), process.StandardError.ReadToEndAsync(hang.Token));
        await process.WaitForExitAsync(hang.Token);
        Assert.True(process.ExitCode == 0 == succeeds, $"{program} {string.Join(' ', arguments)} ended with {process.ExitCode}:\n{streams[0]}{streams[1]}");
        return streams[0];
    }

    // "warning CS0168:" or "warning :", but not the summary's "0 Warning(s)".
    [GeneratedRegex(@"\bwarning\b ?\w*:", RegexOptions.IgnoreCase)]
    private static partial Regex Warning();
}
