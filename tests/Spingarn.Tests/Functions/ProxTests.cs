using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>Every prox in the catalog, with scalar and diagonal steps.</summary>
public abstract class ProxTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static TheoryData<string> Names => Catalog<T>.Names<IProxFunction<T>>();

    [Theory]
    [MemberData(nameof(Names))]
    public void ProxMatchesTheReference(string name)
    {
        foreach ((Specimen<T> f, _, T[] v, T[] steps) in Cases(name))
        {
            ProxAssert.Matches(f.Reference, v, steps, f.Prox(v, steps));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ProxReturnsItsPointFromItsSubgradient(string name)
    {
        foreach ((Specimen<T> f, _, T[] v, T[] steps) in Cases(name))
        {
            ProxAssert.IsRepeatable(point => f.Prox(point, steps), v, steps);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ProxIsOptimalAndFirmlyNonExpansive(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw, T[] v, T[] steps) in Cases(name, huge: 1e6))
        {
            double reach = Math.Pow(10, draw.Uniform());
            T[] w = draw.Vector(j => double.CreateChecked(v[j]) + (reach * draw.Uniform()));
            double[] x = f.Prox(v, steps).Wide(), z = f.Prox(w, steps).Wide(), move = Minus(z, x), lambda = steps.Wide();
            double Inner(double[] a, double[] b) => Dot(a, Each(b.Length, j => b[j] / lambda[j]));
            double size = Norm(v.Wide()) + Norm(w.Wide()) + Norm(x) + draw.Size;
            double rounding = 16 * Epsilon<T>() * size * (Norm(move) + Norm(Minus(v.Wide(), x)) + reach) / lambda.Min();

            Assert.True(f.Reference.Value(z) - f.Reference.Value(x) >= Inner(Minus(v.Wide(), x), move) - rounding, $"Not a subgradient at length {v.Length}.");
            Assert.True(Inner(move, move) <= Inner(move, Minus(w.Wide(), v.Wide())) + rounding, $"Not firmly non-expansive at length {v.Length}.");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ValueAtTheProxMatchesTheReferenceSoASetAcceptsItsProjection(string name)
    {
        foreach ((Specimen<T> f, _, T[] v, T[] steps) in Cases(name, huge: Math.Sqrt(Draw<T>.Huge)))
        {
            T[] x = f.Prox(v, steps);
            double expected = f.Reference.Value(x.Wide());
            AssertNear(expected, f.Value(x), 16 * Epsilon<T>() * (Math.Abs(expected) + Norm(x.Wide())), $"length {v.Length}, norm {Norm(v.Wide())}");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void OnlyAConstraintIsInfiniteAndOnlyOffItsSet(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw) in Catalog<T>.Sweep(name))
        {
            T[] far = draw.Vector(_ => 100), inside = f.Prox(far, draw.Steps()[0]);
            T[] near = draw.Vector(j => double.Lerp(double.CreateChecked(inside[j]), 100, 1e5 * Epsilon<T>()));
            Assert.Equal(f.Proximal.IsConstraint, double.IsPositiveInfinity(f.Value(near)));
            if (f.Proximal.IsConstraint)
            {
                Assert.Equal(double.PositiveInfinity, f.Value(draw.Vector(j => j == 0 ? double.PositiveInfinity : 0)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ProxIsTheSameInPlaceAndWithoutScratch(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw) in Catalog<T>.Sweep(name))
        {
            T[] v = draw.Vector(_ => 3 * draw.Uniform()), bare = Specimen<T>.Dirty(v.Length);
            f.Proximal.Prox(v, T.One, bare);
            Assert.Equal(f.Prox(v, draw.Vector(_ => 1)), bare);
            foreach (T[] steps in draw.Steps())
            {
                T[] copy = [.. v];
                Assert.Equal(f.Prox(v, steps), f.Prox(copy, steps, result: copy));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ProxDoesNotHideNaN(string name)
    {
        var draw = new Draw<T>(19);
        Specimen<T> f = Catalog<T>.Make(name, draw);
        foreach (T[] steps in draw.Steps())
        {
            Assert.All((int[])[0, 9, 18], at => Assert.Contains(T.NaN, f.Prox(draw.Vector(j => j == at ? double.NaN : draw.Uniform()), steps)));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void LongVectorsMatchTheReference(string name)
    {
        var draw = new Draw<T>(531);
        Specimen<T> f = Catalog<T>.Make(name, draw);
        T[] v = draw.Vector(_ => 3 * draw.Uniform());
        Assert.All(draw.Steps(), steps => ProxAssert.Matches(f.Reference, v, steps, f.Prox(v, steps)));
    }

    // Each point meets each kind of step at every fourth length.
    private static IEnumerable<(Specimen<T> Specimen, Draw<T> Draw, T[] V, T[] Steps)> Cases(string name, double? huge = null) =>
        from entry in Catalog<T>.Sweep(name)
        let steps = entry.Draw.Steps()
        from point in entry.Draw.Points(huge ?? Draw<T>.Huge).Index()
        select (entry.Specimen, entry.Draw, point.Item, steps[(point.Index + entry.Draw.Length) % steps.Length]);
}
