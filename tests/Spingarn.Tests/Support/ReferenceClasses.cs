namespace Spingarn.Tests.Support;

[Problem(Dimension = 10)]
internal sealed partial class Lasso
{
    [Smooth] public required LeastSquares<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(0.1);
}

[Problem(Dimension = 10)]
internal sealed partial class BoundedLasso
{
    [Smooth] public required LeastSquares<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(1.0);
    [Prox] public Box<double> Limits { get; set; } = new(-20, 20);
}

[Problem(Dimension = 30)]
internal sealed partial class SparseLogistic
{
    [Smooth] public required Logistic<double> Loss { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(0.01);
}

[Problem(Dimension = 64)]
internal sealed partial class FusedLasso
{
    [Smooth] public required LeastSquares<double> Fit { get; set; }
    [Prox] public L1Norm<double> Sparsity { get; set; } = new(0.01);
    [Prox] public TotalVariation<double> Flatness { get; set; } = new(0.02);
}

[Problem(Dimension = 50)]
internal sealed partial class Portfolio
{
    [Smooth] public required Quadratic<double> Risk { get; set; }
    [Prox] public Simplex<double> Budget { get; set; } = new();
    [Prox] public Box<double> Caps { get; set; } = new(0, 0.06);
}

[Problem(Dimension = 10)]
internal sealed partial class FloatLasso
{
    [Smooth] public required LeastSquares<float> Fit { get; set; }
    [Prox] public L1Norm<float> Sparsity { get; set; } = new(0.1);
}

[Problem(Dimension = 10)]
internal sealed partial class FloatBoundedLasso
{
    [Smooth] public required LeastSquares<float> Fit { get; set; }
    [Prox] public L1Norm<float> Sparsity { get; set; } = new(1.0);
    [Prox] public Box<float> Limits { get; set; } = new(-20, 20);
}

[Problem(Dimension = 30)]
internal sealed partial class FloatSparseLogistic
{
    [Smooth] public required Logistic<float> Loss { get; set; }
    [Prox] public L1Norm<float> Sparsity { get; set; } = new(0.01);
}

[Problem(Dimension = 64)]
internal sealed partial class FloatFusedLasso
{
    [Smooth] public required LeastSquares<float> Fit { get; set; }
    [Prox] public L1Norm<float> Sparsity { get; set; } = new(0.01);
    [Prox] public TotalVariation<float> Flatness { get; set; } = new(0.02);
}

[Problem(Dimension = 50)]
internal sealed partial class FloatPortfolio
{
    [Smooth] public required Quadratic<float> Risk { get; set; }
    [Prox] public Simplex<float> Budget { get; set; } = new();
    [Prox] public Box<float> Caps { get; set; } = new(0, 0.06);
}
