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
            double rounding = 16 * f.Reference.Slack * Epsilon<T>() * size * (Norm(move) + Norm(Minus(v.Wide(), x)) + reach) / lambda.Min();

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
            AssertNear(expected, f.Value(x), 16 * f.Reference.Slack * Epsilon<T>() * (Math.Abs(expected) + Norm(x.Wide())), $"length {v.Length}, norm {Norm(v.Wide())}");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AFunctionIsInfiniteOnlyOffItsDomain(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw) in Catalog<T>.Sweep(name))
        {
            T[] far = draw.Vector(j => (j % 2 == 0 ? -100 : 30) + draw.Uniform()), inside = f.Prox(far, draw.Steps()[0]);
            T[] near = draw.Vector(j => double.Lerp(double.CreateChecked(inside[j]), double.CreateChecked(far[j]), 1e5 * Epsilon<T>()));
            double distance = Norm(Minus(far.Wide(), inside.Wide()));
            if (!f.Proximal.IsConstraint)
            {
                Assert.Equal(double.IsPositiveInfinity(f.Reference.Value(far.Wide())), double.IsPositiveInfinity(f.Value(far)));
            }
            else if (distance == 0 || distance > Norm(far.Wide()) / 16)
            {
                Assert.Equal(distance == 0 ? 0 : double.PositiveInfinity, f.Value(near));
                Assert.Equal(double.PositiveInfinity, f.Value(draw.Vector(j => j == 0 ? double.PositiveInfinity : 0)));
            }
        }
    }

    // v = prox of λφ at v + λ·(prox of φ*/λ at v/λ), and the two parts make the Fenchel–Young inequality an equality.
    [Theory]
    [MemberData(nameof(Names))]
    public void MoreausIdentityHolds(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw, T[] v, T[] steps) in Cases(name, huge: 1e3).Where(c => !c.Steps.AsSpan().ContainsAnyExcept(c.Steps[0])))
        {
            double step = double.CreateChecked(steps[0]);
            double[] x = f.Prox(v, steps).Wide(), s = Each(v.Length, j => (double.CreateChecked(v[j]) - x[j]) / step);
            double size = Norm(v.Wide()) + Norm(x), rounding = 64 * f.Reference.Slack * Epsilon<T>();
            if (f.Reference.ConjugateProx is { } dual)
            {
                AssertNear(dual(Each(v.Length, j => double.CreateChecked(v[j]) / step), 1 / step), s, rounding * size / step, $"length {v.Length}");
            }

            // Rounding may leave s just outside the conjugate's domain, unless it is small beside s.
            double conjugate = f.Function.Traits.HasFlag(FunctionTraits.KnownConjugate) ? f.Proximal.Conjugate(Narrow<T>(s), f.Scratch(v.Length))
                : f.Function.Traits.HasFlag(FunctionTraits.Homogeneous) ? 0 : Dot(s, x) - f.Reference.Value(x);
            if (double.IsFinite(conjugate) || (f.Proximal.IsConstraint && step * Norm(s) > size / 4))
            {
                double value = f.Reference.Value(x);
                AssertNear(Dot(s, x), value + conjugate, rounding * (Math.Abs(value) + Math.Abs(conjugate) + ((size + draw.Size) * (size / step + Norm(s)))), $"length {v.Length}, norm {size}");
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
            foreach (T[] steps in f.Steps(draw))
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
        Draw<T> draw = Catalog<T>.Draw(name, 19);
        Specimen<T> f = Catalog<T>.Make(name, draw);
        foreach (T[] steps in f.Steps(draw))
        {
            Assert.All((int[])[0, 1, 2], at => Assert.Contains(T.NaN, f.Prox(draw.Vector(j => j == at * (draw.Length - 1) / 2 ? double.NaN : draw.Uniform()), steps)));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void LongVectorsMatchTheReference(string name)
    {
        Draw<T> draw = Catalog<T>.Draw(name, 531);
        Specimen<T> f = Catalog<T>.Make(name, draw);
        T[] v = draw.Vector(_ => 3 * draw.Uniform());
        Assert.All(f.Steps(draw), steps => ProxAssert.Matches(f.Reference, v, steps, f.Prox(v, steps)));
    }

    // Each point meets each kind of step at every fourth length.
    private static IEnumerable<(Specimen<T> Specimen, Draw<T> Draw, T[] V, T[] Steps)> Cases(string name, double? huge = null) =>
        from entry in Catalog<T>.Sweep(name)
        let steps = entry.Specimen.Steps(entry.Draw)
        from point in entry.Specimen.Points(entry.Draw, huge ?? Draw<T>.Huge).Index()
        select (entry.Specimen, entry.Draw, point.Item, steps[(point.Index + entry.Draw.Length) % steps.Length]);
}
