using System.Diagnostics;
using System.Text.Json;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Peers;

/// <summary>A peer in a Python process, which times its own solve and waits while the others run.</summary>
internal sealed class PythonPeer : IContender
{
    private readonly Process python;

    public PythonPeer(object problem, string interpreter, string script)
    {
        python = Process.Start(new ProcessStartInfo(interpreter, [Path.Combine(AppContext.BaseDirectory, script)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        })!;
        Name = Ask(problem).GetString()!;
    }

    public string Name { get; }

    public (double[] X, double Seconds) Solve(double tolerance)
    {
        JsonElement answer = Ask(tolerance);
        return (answer.GetProperty("x").Vector(), answer.GetProperty("seconds").GetDouble());
    }

    public void Dispose()
    {
        python.StandardInput.Close();
        python.WaitForExit();
        python.Dispose();
    }

    private JsonElement Ask<TRequest>(TRequest request)
    {
        python.StandardInput.WriteLine(JsonSerializer.Serialize(request));
        return JsonDocument.Parse(python.StandardOutput.ReadLine() ?? throw new IOException("Python ended. Is the peer installed for it?")).RootElement;
    }
}
