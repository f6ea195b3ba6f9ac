using MathNet.Numerics.LinearAlgebra;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Models;

/// <summary>Models of portfolios and transport.</summary>
internal static class AllocationModels
{
    // x lists the weights, and then their exposures to the factors.
    public static Problem<double> Factor(ModelData d, int tick)
    {
        double[] specific = d.Vector("D");
        double[][] covariance = d.Matrix("S"), loadings = d.Matrix("F");
        int assets = specific.Length, n = assets + covariance.Length;
        double aversion = 2 * d.Number("gamma");
        Matrix<double> p = CreateMatrix.SparseOfIndexed<double>(n, n, [
            .. specific.Select((variance, j) => (j, j, aversion * variance)),
            .. covariance.SelectMany((row, r) => row.Select((entry, c) => (assets + r, assets + c, aversion * entry))),
        ]);
        var equalities = new RowList(n);
        equalities.Add(1, RowList.Run(0, specific.Select(_ => 1.0)));
        for (int k = 0; k < covariance.Length; k++)
        {
            equalities.Add(0, [(assets + k, -1), .. RowList.Run(0, loadings.Select(row => row[k]))]);
        }

        ILinearMap<double> weights = LinearMap.Slice<double>(n, 0, assets);
        return equalities.Constrain(new(n))
            .AddSmooth(new Quadratic<double>(p, [.. d.Vector("mu", tick).Select(mu => -mu), .. new double[covariance.Length]]), "Cost")
            .AddProx(new L1Ball<double>(d.Number("L")), weights, "Leverage")
            .AddProx(new Translated<double>(new L1Ball<double>(d.Number("turnover")), d.Vector("prev", tick)), weights, "Turnover");
    }

    public static Problem<double> ValueAtRisk(ModelData d, int tick)
    {
        double[][] losses = [.. d.Matrix("R").Select(row => row.Select(gain => -gain).ToArray())];
        return new Problem<double>(losses[0].Length)
            .AddProx(new Simplex<double>(), "Budget")
            .AddProx(new SumOfLargest<double>(d.Count("k"), 1.0 / d.Count("k")), LinearMap.From(losses.Matrix<double>()), "Tail");
    }

    public static Problem<double> Risk(ModelData d, int tick)
    {
        Matrix<double> root = CreateMatrix.DenseOfRowArrays(d.Matrix("S")).Cholesky().Factor.Transpose();
        return new Problem<double>(root.ColumnCount)
            .AddSmooth(new Linear<double>([.. d.Vector("mu").Select(mu => -mu)]), "Return")
            .AddProx(new Simplex<double>(), "Budget")
            .AddProx(new L2Ball<double>(Math.Sqrt(d.Number("s", tick))), LinearMap.From(root), "Risk");
    }

    public static Problem<double> Transport(ModelData d, int tick)
    {
        double[] supply = d.Vector("a"), demand = d.Vector("b");
        var margins = new RowList(supply.Length * demand.Length);
        for (int i = 0; i < supply.Length; i++)
        {
            margins.Add(supply[i], demand.Select((_, j) => ((i * demand.Length) + j, 1.0)));
        }

        for (int j = 0; j < demand.Length; j++)
        {
            margins.Add(demand[j], supply.Select((_, i) => ((i * demand.Length) + j, 1.0)));
        }

        return margins.Constrain(new(supply.Length * demand.Length))
            .AddSmooth(new Linear<double>([.. d.Matrix("C").SelectMany(row => row)]), "Cost")
            .AddProx(new NonNegative<double>(), "Plan");
    }
}
