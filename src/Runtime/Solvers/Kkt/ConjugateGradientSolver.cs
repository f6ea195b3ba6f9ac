namespace Spingarn;

/// <summary>
/// Solves with K by conjugate gradients on its products, preconditioned by its diagonal. Every right side is a residual
/// of the outer iteration, so a fixed relative accuracy is enough, as in the paper's relative-error rule.
/// </summary>
internal sealed class ConjugateGradientSolver(Hessian hessian, LinearOperator map) : KktSolver(hessian, map.Rows)
{
    private const double Accuracy = 1e-3;

    // A solve that is cut short only makes the outer step less exact.
    private const int MostIterations = 1000;

    // What the schedule of the polishers assumes for a solve, and for probing the diagonal of a map that is not stored.
    private const int UsualIterations = 20;
    private const int ProductsForDiagonal = 12;

    private readonly double[] inverseDiagonal = Padded.New(map.Columns);
    private readonly double[] residual = Padded.New(map.Columns);
    private readonly double[] direction = Padded.New(map.Columns);
    private readonly double[] product = Padded.New(map.Columns);
    private readonly double[] image = Padded.New(map.Rows);

    public override LinearSolverKind Kind => LinearSolverKind.ConjugateGradient;

    public override double FactorCost => ProductsForDiagonal * map.Cost;

    public override double SolveCost { get; } = UsualIterations * ((2 * map.Cost) + hessian.Cost);

    [MethodImpl(LaneLoop.Hot)]
    public override void Solve(double[] b)
    {
        b.AsSpan().CopyTo(residual);
        Array.Clear(b);
        Vectors<double>.Multiply(inverseDiagonal, residual, direction);
        double size = Padded.SquaredNorm(residual, inverseDiagonal), goal = Accuracy * Accuracy * size;
        WorkMeter meter = default;
        for (int k = 0; k < MostIterations && size > goal; k++)
        {
            meter.Add(SparseMatrix.EntryCost * (long)(SolveCost / UsualIterations));
            map.Multiply(direction, image);
            Vectors<double>.Multiply(image, Weights, image);
            Vectors<double>.Multiply(direction, Regularization, product);
            map.AddTransposed(image, product);
            if (HasHessian)
            {
                Hessian.MultiplyAdd(direction, product, product);
            }

            double step = size / Vectors<double>.Dot(direction, product);
            Vectors<double>.AddScaled(b, step, direction, b);
            Vectors<double>.AddScaled(residual, -step, product, residual);
            double next = Padded.SquaredNorm(residual, inverseDiagonal);
            Vectors<double>.Multiply(inverseDiagonal, residual, product);
            Vectors<double>.AddScaled(product, next / size, direction, direction);
            size = next;
        }
    }

    protected override void Factor()
    {
        System.Numerics.Tensors.TensorPrimitives.Sqrt<double>(Weights, image);
        Vectors<double>.AddScaled(Regularization, HasHessian ? 1 : 0, Hessian.Diagonal, product);
        map.AddTransposed(image, product, Entrywise.Squared);
        for (int j = 0; j < map.Columns; j++)
        {
            inverseDiagonal[j] = 1 / product[j];
        }
    }
}
