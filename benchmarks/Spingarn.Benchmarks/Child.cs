using System.Diagnostics;
using System.Reflection;

namespace Spingarn.Benchmarks;

/// <summary>Runs other processes, for what one process cannot measure.</summary>
internal static class Child
{
    /// <summary>The checkout that this program was built from.</summary>
    public static string Root { get; } = typeof(Child).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "RepositoryRoot").Value!;

    /// <summary>The command that starts this program.</summary>
    public static string[] Self => ["dotnet", typeof(Child).Assembly.Location];

    /// <summary>Returns the exit status and the standard output.</summary>
    public static (int Status, string Output) Run(string[] command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true };

        // A build server that outlived its command would keep the pipe open.
        foreach ((string name, string value) in environment.Append(("MSBUILDDISABLENODEREUSE", "1")))
        {
            start.Environment[name] = value;
        }

        using Process child = Process.Start(start)!;
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return (child.ExitCode, output.ReplaceLineEndings("\n"));
    }

    /// <summary>The standard output of a command that must succeed.</summary>
    public static string Output(string[] command, params (string Name, string Value)[] environment) => Run(command, environment) switch
    {
        (0, string output) => output,
        (int status, string output) => throw new InvalidOperationException($"{string.Join(' ', command)} ended with status {status}.\n{output}"),
    };
}
