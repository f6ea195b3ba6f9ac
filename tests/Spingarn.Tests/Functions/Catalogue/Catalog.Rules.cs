using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

internal static partial class Catalog<T>
{
    // An entry with setters has an inner function that no draw changes.
    [Section]
    internal static Dictionary<string, Func<Draw<T>, Specimen<T>>> Rules() => new()
    {
        ["Scaled"] = d => Of(new Scaled<T>(new L1Norm<T>(0.5), d.Size), Reference.L1Norm(d.Repeat(d.Size / 2)), (f, e) => f.Factor = e.Size),
        ["Scaled, a set by zero"] = d => Of(new Scaled<T>(new L2Ball<T>(d.Size), 0), Reference.L2Ball(d.Size, d.Repeat(0))),

        // The prox has the rounding of the shift, which is a million times its result at zero under the shortest step in double.
        ["Translated"] = d => Of(new Translated<T>(new L1Norm<T>(0.5), d.Center), Reference.KinkedAt(d.Center.Wide(), d.Repeat(0.5), d.Repeat(0)) with { Slack = typeof(T) == typeof(double) ? 1e5 : 1 }, (f, e) => f.SetShift(e.Center)),
        ["Translated, ball"] = d => Of(new Translated<T>(new L2Ball<T>(d.Size), d.Center), Reference.L2Ball(d.Size, d.Center.Wide())),
        ["Tilted"] = d => Of(new Tilted<T>(new L1Norm<T>(0.5), d.Center), Reference.KinkedAt(d.Repeat(0), d.Repeat(0.5), d.Center.Wide()), (f, e) => f.SetCoefficients(e.Center)),
        ["Regularized"] = d => Of(new Regularized<T>(new L1Norm<T>(0.5), d.Size, d.Center), Reference.KinkAndSquare(0.5, d.Size, d.Center.Wide()), (f, e) => f.SetCenter(e.Center), (f, e) => f.Weight = e.Size),
        ["DiagonalPrecomposition"] = d => Of(new DiagonalPrecomposition<T>(new L1Norm<T>(1), d.Center), Reference.L1Norm([.. d.Center.Wide().Select(Math.Abs)]), (f, e) => f.SetDiagonal(e.Center)),
        ["DiagonalPrecomposition, ball"] = d => Of(new DiagonalPrecomposition<T>(new L2Ball<T>(d.Size), d.Vector(Reference.Stretch)), Reference.Ellipsoid(d.Size, Each(d.Length, Reference.Stretch))),
        ["OrthogonalPrecomposition"] = d => Of(new OrthogonalPrecomposition<T>(new L1Norm<T>(d.Size), Cosines(d.Length, d.Length)), Reference.OnCosines(Reference.L1Norm(d.Repeat(d.Size)), d.Length, d.Length)),
        ["OrthogonalPrecomposition, wide"] = d => Of(new OrthogonalPrecomposition<T>(new L2Ball<T>(d.Size), Cosines(d.Flat.B.Length, d.Length)), Reference.OnCosines(Reference.L2Ball(d.Size, new double[d.Flat.B.Length]), d.Flat.B.Length, d.Length)),
        ["SeparableSum"] = d => Of(new SeparableSum<T>(d.Length, (new TotalVariation<T>(d.Size), (d.Length / 2)..), (new L1Norm<T>(d.Size), ..(d.Length / 3))), Reference.SideBySide((Reference.L1Norm(Each(d.Length / 3, _ => d.Size)), ..(d.Length / 3)), (Reference.TotalVariation(d.Size), (d.Length / 2)..))),
        ["Conjugate"] = d => Of(new Conjugate<T>(new L1Norm<T>(d.Weights)), Reference.Box([.. d.Weights.Wide().Select(w => -w)], d.Weights.Wide())),
        ["Conjugate, ball"] = d => Of(new Conjugate<T>(new L2Ball<T>(d.Size)), Reference.DistanceToBall(0, d.Size)),
        ["Conjugate, rules of rules"] = d => Of(new Conjugate<T>(new Tilted<T>(new Box<T>(-d.Size, d.Size), d.Center)), Reference.KinkedAt(d.Center.Wide(), d.Repeat(d.Size), d.Repeat(0))),
        ["DistanceToSet"] = d => Of(new DistanceToSet<T>(new L2Ball<T>(0.5), d.Size), Reference.DistanceToBall(0.5, d.Size), (f, e) => f.Weight = e.Size),
        ["SquaredDistanceToSet"] = d => Of(new SquaredDistanceToSet<T>(new Box<T>(-0.5, 0.5), d.Size), Reference.SquaredExcess(0.5, d.Size), (f, e) => f.Weight = e.Size),
        ["MoreauEnvelope"] = d => Of(new MoreauEnvelope<T>(new L1Norm<T>(1), d.Size + (d.Size > 0 ? 1 : 0)), Reference.SmoothedKink(d.Size + 1), (f, e) => f.Smoothing = e.Size + (e.Size > 0 ? 1 : 0)),
        ["ScaledSmooth"] = d => Of(new ScaledSmooth<T>(new SquaredDistance<T>(d.Vector(j => j % 2), 0.5), d.Size), Reference.SquaredDistance(Each(d.Length, j => j % 2), d.Size / 2), (f, e) => f.Factor = e.Size),
        ["TranslatedSmooth"] = d => Of(new TranslatedSmooth<T>(new SquaredDistance<T>(new T[d.Length], 0.5), d.Center), Reference.SquaredDistance(d.Center.Wide(), 0.5), (f, e) => f.SetShift(e.Center)),
    };

    [Section]
    internal static Dictionary<string, Func<int, int>> RuleLengths() => new()
    {
        ["SeparableSum"] = n => Math.Max(n, 3),

        // Each specimen checks its matrix, at the cube of the length.
        ["OrthogonalPrecomposition"] = n => n <= 35 ? n : 70,
        ["OrthogonalPrecomposition, wide"] = n => n <= 35 ? n : 70,
    };

    private static T[,] Cosines(int rows, int columns) => Table<T>(rows, columns, (r, c) => Reference.Cosine(r, c, columns));
}
