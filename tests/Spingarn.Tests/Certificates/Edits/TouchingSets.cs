using System.Numerics;
using Spingarn.Tests.Functions;

namespace Spingarn.Tests.Certificates;

/// <summary>A set of the catalog, as itself or as the user's code, and a half-space that faces it across a gap or just reaches into it.</summary>
internal sealed class TouchingSets<T> : INearMiss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly string[] Sets = [.. Catalog<T>.All.Where(name => Catalog<T>.Make(name, Catalog<T>.Draw(name, 3)).Function is IProxFunction<T> { IsConstraint: true })];

    private readonly string name;
    private readonly IProxFunction<T> set;
    private readonly double[] point;
    private readonly double[] inward;
    private readonly double gap;
    private readonly bool isMapped;

    public TouchingSets(Random random)
    {
        name = Sets[random.Next(Sets.Length)];
        Draw<T> draw = Catalog<T>.Draw(name, random.Next(1, 7), random.Next(1_000_000));
        Specimen<T> specimen = Catalog<T>.Make(name, draw);
        double[] outside = draw.Vector(_ => 8 * draw.Uniform()).Doubles();
        point = specimen.Reference.Prox!(outside, draw.Repeat(1));

        // If that point was inside, the half-space has any direction, and both problems have a solution.
        bool wasInside = point.Zip(outside).All(pair => Math.Abs(pair.First - pair.Second) < 1e-6);
        inward = (wasInside ? outside : point.Zip(outside, (p, v) => p - v)).As<T>().Doubles();
        gap = Math.Pow(10, random.Uniform(-3, 0));
        isMapped = random.Next(2) == 0;
        set = random.Next(2) == 0 ? specimen.Proximal : new ProxFunction<T>((v, step, result) => specimen.Proximal.Prox(v, step, result));
    }

    public Problem<T> Unsolvable => Make(gap);

    public Problem<T> Solvable => Make(-64 * Scalar.Epsilon<T>());

    public override string ToString() => $"{name} as {set.GetType().Name}, gap {gap}";

    private Problem<T> Make(double distance)
    {
        int n = point.Length;
        var facing = new HalfSpace<T>(inward.As<T>(), inward.Dot(point) - (distance * Math.Sqrt(inward.Dot(inward) * (1 + point.Dot(point)))));
        Problem<T> problem = new Problem<T>(n).AddSmooth(new SquaredDistance<T>(new T[n]), "cost").AddProx(facing);
        return isMapped ? problem.AddProx(set, LinearMap.Slice<T>(n, 0, n)) : problem.AddProx(set);
    }
}
