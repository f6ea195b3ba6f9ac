using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Spingarn;

/// <summary>
/// Plans ahead at every step and applies the plan's first input. The states to come are free·state + forced·inputs, so only
/// the linear cost and the bounds depend on the state, and the solver keeps its factor.
/// </summary>
internal sealed class Controller
{
    private const int Horizon = Plan.Horizon;
    private const double InputWeight = 0.1;

    private static readonly double[] StateWeights = [1, 0.3, 10, 1];
    private static readonly (int State, double Limit)[] Limited = [(Crane.Speed, Crane.MaxSpeed), (Crane.Swing, Crane.MaxSwing)];
    private static readonly SolveOptions Options = new() { WarmStart = true };

    private readonly Plan plan;
    private readonly Solver<double> solver;

    // What the state adds to the cost's gradient, and to the limited states if no input is given.
    private readonly double[][] slopes;
    private readonly double[][] drifts;

    private readonly double[] inputs = new double[Horizon];
    private readonly double[] linear = new double[Horizon];
    private readonly double[] lower = new double[Horizon * Limited.Length];
    private readonly double[] upper = new double[Horizon * Limited.Length];

    public Controller()
    {
        Matrix<double> free = Crane.A, forced = CreateMatrix.Dense<double>(Crane.States, Horizon);
        Matrix<double> weights = CreateMatrix.DenseOfDiagonalArray(StateWeights), slope = CreateMatrix.Dense<double>(Horizon, Crane.States);
        Matrix<double> hessian = InputWeight * CreateMatrix.DenseIdentity<double>(Horizon);
        List<Vector<double>> response = [], drift = [];
        for (int step = 0; step < Horizon; step++)
        {
            forced.SetColumn(step, Crane.B);
            hessian += forced.Transpose() * weights * forced;
            slope += forced.Transpose() * weights * free;
            foreach ((int state, _) in Limited)
            {
                response.Add(forced.Row(state));
                drift.Add(free.Row(state));
            }

            (free, forced) = (Crane.A * free, Crane.A * forced);
        }

        slopes = slope.ToRowArrays();
        drifts = [.. drift.Select(row => row.ToArray())];
        plan = new() { Cost = new(hessian, linear), StateLimits = new(lower, upper), Response = LinearMap.From(CreateMatrix.DenseOfRowVectors(response)) };
        solver = plan.CreateSolver();
    }

    /// <summary>The acceleration to apply now, and how its solve ended. After the first call it allocates nothing.</summary>
    public (double Input, SolveResult Result) Steer(ReadOnlySpan<double> state, double target)
    {
        // The crane behaves alike at every position, so steering to the target is steering this error to zero.
        Span<double> error = stackalloc double[Crane.States];
        state.CopyTo(error);
        error[Crane.Position] -= target;

        for (int step = 0; step < Horizon; step++)
        {
            linear[step] = TensorPrimitives.Dot(slopes[step], error);
        }

        for (int row = 0; row < drifts.Length; row++)
        {
            double limit = Limited[row % Limited.Length].Limit, drift = TensorPrimitives.Dot(drifts[row], error);
            (lower[row], upper[row]) = (-limit - drift, limit - drift);
        }

        plan.Cost.SetLinear(linear);
        plan.StateLimits.SetBounds(lower, upper);

        // The rest of the last plan is a good start for this one.
        inputs.AsSpan(1).CopyTo(inputs);
        SolveResult result = solver.Solve(inputs, Options);
        return (inputs[0], result);
    }
}
