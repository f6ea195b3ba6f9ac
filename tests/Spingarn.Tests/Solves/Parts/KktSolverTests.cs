using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Solves.Parts;

/// <summary>Each KKT solver by itself, against Math.NET's solve of the matrix that it stands for.</summary>
public class KktSolverTests
{
    [Theory]
    [InlineData("inverted", 9, 1e-9)]
    [InlineData("dense", 1, 1e-10)]
    [InlineData("dense", 37, 1e-10)]
    [InlineData("sparse", 1, 1e-10)]
    [InlineData("sparse", 90, 1e-10)]
    [InlineData("iterative", 37, 1e-2)]
    public void ItSolvesWithNewWeightsAndAllocatesNothing(string kind, int n, double tolerance)
    {
        var random = new Random(n);
        Matrix<double> a = Sparse(random, (2 * n) + 1, n), root = Sparse(random, (n / 2) + 1, n), p = root.TransposeThisAndMultiply(root);
        var hessian = new Hessian(n, [Entries(p)], []);
        hessian.Weights[0] = 2;
        hessian.Refresh();
        KktSolver solver = kind switch
        {
            "sparse" => new SparseKktSolver(hessian, new(hessian, Entries(a))),
            "iterative" => new ConjugateGradientSolver(hessian, Entries(a)),
            _ => new DenseKktSolver(hessian, Entries(a), isSteady: kind == "inverted"),
        };

        foreach (bool hasHessian in (bool[])[true, false, true])
        {
            double[] weights = [.. random.Vector(a.RowCount, -1, 3).Select(weight => Math.Max(weight, 0))];
            double[] regularization = random.Vector(n, 0.1, 1), b = random.Vector(n), x = Pad(b);
            Matrix<double> k = a.TransposeThisAndMultiply(CreateMatrix.DenseOfDiagonalArray(weights) * a) + CreateMatrix.DenseOfDiagonalArray(regularization);
            solver.Prepare(Pad(weights), Pad(regularization), hasHessian);
            solver.Solve(x);
            Expect.Close((hasHessian ? k + (2 * p) : k).Solve(CreateVector.Dense(b)), x[..n], tolerance);
        }

        double[] again = Pad(random.Vector(a.RowCount, 1, 2)), small = Pad(random.Vector(n, 1, 2)), right = Pad(random.Vector(n));
        solver.Prepare(again, small);
        int factorizations = solver.Factorizations;
        solver.Prepare(again, small);
        Assert.Equal(factorizations, solver.Factorizations);
        Expect.NoAllocation(() =>
        {
            again[0]++;
            solver.Prepare(again, small);
            solver.Solve(right);
        });
    }

    private static Matrix<double> Sparse(Random random, int rows, int columns) =>
        CreateMatrix.Dense<double>(rows, columns, (i, j) => j == i % columns || random.Next(columns) < 2 ? random.Uniform() : 0);

    private static SparseMatrix Entries(Matrix<double> matrix) => SparseBuilder.FromDense(matrix.RowCount, matrix.ColumnCount, matrix.At);

    private static double[] Pad(double[] values)
    {
        double[] padded = Padded.New(values.Length);
        values.CopyTo(padded, 0);
        return padded;
    }
}
