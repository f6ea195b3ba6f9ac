using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Spingarn.Benchmarks.Peers;

/// <summary>LIBLINEAR's L1 logistic regression, called directly. Only <c>train</c> is timed, and not building its sparse rows.</summary>
internal sealed unsafe class Liblinear : IContender
{
    private const int L1RegularizedLogistic = 6;

    private readonly Regression problem;
    private readonly nint library;
    private readonly Node[] nodes;

    public Liblinear(Regression problem, string path)
    {
        this.problem = problem;
        library = NativeLibrary.Load(path);
        nodes = [.. problem.Rows.SelectMany(row => row.Select((value, j) => new Node(j + 1, value)).Append(new(-1, 0)))];
        delegate* unmanaged<byte*, void> quiet = &Quiet;
        ((delegate* unmanaged<void*, void>)Export("set_print_string_function"))(quiet);
    }

    public string Name => $"LIBLINEAR {*(int*)Export("liblinear_version") / 100.0:F2}";

    public (double[] X, double Seconds) Solve(double tolerance)
    {
        fixed (Node* first = nodes)
        fixed (double* labels = problem.Target)
        fixed (Node** rows = new Node*[problem.Rows.Length])
        {
            for (int r = 0; r < problem.Rows.Length; r++)
            {
                rows[r] = first + (r * (problem.Columns + 1));
            }

            var data = new Data(problem.Rows.Length, problem.Columns, (nint)labels, (nint)rows, Bias: -1);
            var parameters = new Parameters(L1RegularizedLogistic, tolerance, 1 / (problem.Penalty * problem.Rows.Length), 0, 0, 0, 0, 0, 0, 1);
            long start = Stopwatch.GetTimestamp();
            nint model = ((delegate* unmanaged<Data*, Parameters*, nint>)Export("train"))(&data, &parameters);
            double seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;

            // With labels ±1, the first decision function is that of +1.
            var x = new double[problem.Columns];
            for (int j = 0; j < x.Length; j++)
            {
                x[j] = ((delegate* unmanaged<nint, int, int, double>)Export("get_decfun_coef"))(model, j + 1, 0);
            }

            ((delegate* unmanaged<nint*, void>)Export("free_and_destroy_model"))(&model);
            return (x, seconds);
        }
    }

    public void Dispose() => NativeLibrary.Free(library);

    [UnmanagedCallersOnly]
    private static void Quiet(byte* message)
    {
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private readonly record struct Node(int Index, double Value);

    private readonly record struct Data(int Rows, int Columns, nint Labels, nint Features, double Bias);

    // Version 2.30 reads the field after P as a null start and stops; later ones read all three.
    private readonly record struct Parameters(
        int Solver, double Tolerance, double C, int Weights, nint WeightLabels, nint WeightValues, double P, double Nu, nint Start, int RegularizeBias);
}
