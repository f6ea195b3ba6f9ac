using System.Numerics;

namespace Spingarn.Tests.Support;

/// <summary>The problems of optima.json, as a user would write them.</summary>
internal static class ReferenceProblems
{
    public static (Solver<double> Solver, Problem<double> Problem) InDouble(string name) => name switch
    {
        "lasso" or "lasso-raw" => Pair(new Lasso { Fit = Fit<double>(name) }, p => (p.CreateSolver(), p.Describe())),
        "bounded-lasso" => Pair(new BoundedLasso { Fit = Fit<double>(name) }, p => (p.CreateSolver(), p.Describe())),
        "logistic" or "logistic-raw" => Pair(new SparseLogistic { Loss = Loss<double>(name) }, p => (p.CreateSolver(), p.Describe())),
        "fused-lasso" => Pair(new FusedLasso { Fit = Fit<double>(name) }, p => (p.CreateSolver(), p.Describe())),
        _ => Pair(new Portfolio { Risk = Risk<double>() }, p => (p.CreateSolver(), p.Describe())),
    };

    public static (Solver<float> Solver, Problem<float> Problem) InFloat(string name) => name switch
    {
        "lasso" or "lasso-raw" => Pair(new FloatLasso { Fit = Fit<float>(name) }, p => (p.CreateSolver(), p.Describe())),
        "bounded-lasso" => Pair(new FloatBoundedLasso { Fit = Fit<float>(name) }, p => (p.CreateSolver(), p.Describe())),
        "logistic" or "logistic-raw" => Pair(new FloatSparseLogistic { Loss = Loss<float>(name) }, p => (p.CreateSolver(), p.Describe())),
        "fused-lasso" => Pair(new FloatFusedLasso { Fit = Fit<float>(name) }, p => (p.CreateSolver(), p.Describe())),
        _ => Pair(new FloatPortfolio { Risk = Risk<float>() }, p => (p.CreateSolver(), p.Describe())),
    };

    public static LeastSquares<T> Fit<T>(string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double[][] rows, double[] target) = DataFiles.Regression(name);
        return new(rows.Matrix<T>(), target.As<T>(), 1.0 / rows.Length);
    }

    public static Logistic<T> Loss<T>(string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double[][] rows, double[] labels) = DataFiles.Regression(name);
        return new(rows.Matrix<T>(), labels.As<T>(), 1.0 / rows.Length);
    }

    public static Quadratic<T> Risk<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        System.Text.Json.JsonElement market = DataFiles.Json("portfolio.json");
        return new(market.GetProperty("covariance").Rows().Matrix<T>(), market.GetProperty("returns").Vector().Select(r => -0.3 * r).As<T>());
    }

    private static TResult Pair<TProblem, TResult>(TProblem problem, Func<TProblem, TResult> both) => both(problem);
}
