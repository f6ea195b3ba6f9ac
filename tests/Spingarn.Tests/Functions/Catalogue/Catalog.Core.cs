namespace Spingarn.Tests.Functions;

internal static partial class Catalog<T>
{
    [Section]
    internal static Dictionary<string, Func<Draw<T>, Specimen<T>>> Core() => new()
    {
        ["SquaredDistance"] = d => Of(new SquaredDistance<T>(d.Center, d.Size), Reference.SquaredDistance(d.Center.Wide(), d.Size), (f, e) => f.SetCenter(e.Center), (f, e) => f.Weight = e.Size),
        ["SquaredDistance, vector"] = d => Of(new SquaredDistance<T>(d.Center, d.Weights), Reference.SquaredDistance(d.Center.Wide(), d.Weights.Wide()), (f, e) => f.SetCenter(e.Center), (f, e) => f.SetWeight(e.Weights)),
        ["LeastSquares, tall"] = d => Of(new LeastSquares<T>(d.Tall.A, d.Tall.B, d.Size), Reference.LeastSquares(d.Tall.A.Wide(), d.Tall.B.Wide(), d.Size), (f, e) => f.SetTarget(e.Tall.B), (f, e) => f.Weight = e.Size),
        ["LeastSquares, wide"] = d => Of(new LeastSquares<T>(d.Flat.A, d.Flat.B, d.Size), Reference.LeastSquares(d.Flat.A.Wide(), d.Flat.B.Wide(), d.Size), (f, e) => f.SetTarget(e.Flat.B), (f, e) => f.Weight = e.Size),
        ["Logistic, tall"] = d => Of(new Logistic<T>(d.Tall.A, d.Tall.Labels, d.Size), Reference.Logistic(d.Tall.A.Wide(), d.Tall.Labels.Wide(), d.Size), (f, e) => f.SetLabels(e.Tall.Labels), (f, e) => f.Weight = e.Size),
        ["Logistic, wide"] = d => Of(new Logistic<T>(d.Flat.A, d.Flat.Labels, d.Size), Reference.Logistic(d.Flat.A.Wide(), d.Flat.Labels.Wide(), d.Size), (f, e) => f.SetLabels(e.Flat.Labels), (f, e) => f.Weight = e.Size),
        ["Quadratic"] = d => Of(new Quadratic<T>(d.Semidefinite, d.Center), Reference.Quadratic(d.Semidefinite.Wide(), d.Center.Wide()), (f, e) => f.SetLinear(e.Center)),
        ["Linear"] = d => Of(new Linear<T>(d.Center), Reference.Linear(d.Center.Wide()), (f, e) => f.SetCoefficients(e.Center)),
        ["L1Norm"] = d => Of(new L1Norm<T>(d.Size), Reference.L1Norm(d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["L1Norm, vector"] = d => Of(new L1Norm<T>(d.Weights), Reference.L1Norm(d.Weights.Wide()), (f, e) => f.SetWeight(e.Weights)),
        ["Box"] = d => Of(new Box<T>(-d.Size, 2 * d.Size), Reference.Box(d.Repeat(-d.Size), d.Repeat(2 * d.Size)), (f, e) => f.SetBounds(-e.Size, 2 * e.Size)),
        ["Box, vector"] = d => Of(new Box<T>(d.Lower, d.Upper), Reference.Box(d.Lower.Wide(), d.Upper.Wide()), (f, e) => f.SetBounds(e.Lower, e.Upper)),
        ["Box, upper vector"] = d => Of(new Box<T>(double.NegativeInfinity, d.Center), Reference.Box(d.Repeat(double.NegativeInfinity), d.Center.Wide()), (f, e) => f.SetBounds(double.NegativeInfinity, e.Center)),
        ["Box, lower vector"] = d => Of(new Box<T>(d.Center, 1000), Reference.Box(d.Center.Wide(), d.Repeat(1000)), (f, e) => f.SetBounds(e.Center, 1000)),
        ["L2Ball"] = d => Of(new L2Ball<T>(d.Size), Reference.L2Ball(d.Size, d.Repeat(0)), (f, e) => f.Radius = e.Size),
        ["L2Ball, off center"] = d => Of(new L2Ball<T>(d.Size, d.Center), Reference.L2Ball(d.Size, d.Center.Wide()), (f, e) => f.SetCenter(e.Center), (f, e) => f.Radius = e.Size),
        ["Simplex"] = d => Of(new Simplex<T>(d.Size), Reference.FixedSum(d.Repeat(0), d.Repeat(double.PositiveInfinity), d.Size), (f, e) => f.Total = e.Size),
        ["TotalVariation"] = d => Of(new TotalVariation<T>(d.Size), Reference.TotalVariation(d.Size), (f, e) => f.Weight = e.Size),
    };
}
