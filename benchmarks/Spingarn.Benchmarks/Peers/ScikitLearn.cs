using System.Diagnostics;
using System.Text.Json;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Peers;

/// <summary>scikit-learn in a Python process, which times its own <c>fit</c> and waits while the others run.</summary>
internal sealed class ScikitLearn : IContender
{
    private readonly Process python;

    public ScikitLearn(Regression problem, string interpreter)
    {
        python = Process.Start(new ProcessStartInfo(interpreter, [Path.Combine(AppContext.BaseDirectory, "Peers", "scikit_learn.py")])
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
        return JsonDocument.Parse(python.StandardOutput.ReadLine() ?? throw new IOException("Python ended. Is scikit-learn installed for it?")).RootElement;
    }
}
