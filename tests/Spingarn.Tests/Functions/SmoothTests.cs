using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>Values and gradients of every smooth function in the catalog.</summary>
public abstract class SmoothTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static TheoryData<string> Names => Catalog<T>.Names<ISmoothFunction<T>>();

    [Theory]
    [MemberData(nameof(Names))]
    public void ValueAndGradientMatchTheReference(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw) in Catalog<T>.Sweep(name))
        {
            foreach (T[] x in f.Points(draw, Math.Sqrt(Draw<T>.Huge)))
            {
                AssertMatches(f, x);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void LongVectorsMatchTheReference(string name)
    {
        // Beyond one block of partial sums, and tall enough for columns to be streamed.
        Draw<T> draw = Catalog<T>.Draw(name, name == "Quadratic" ? 270 : 531);
        AssertMatches(Catalog<T>.Make(name, draw), draw.Vector(_ => draw.Uniform()));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void GradientIsTheSameInPlaceAndWithoutScratch(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw) in Catalog<T>.Sweep(name))
        {
            T[] x = draw.Vector(_ => draw.Uniform()), expected = f.Gradient(x), bare = Specimen<T>.Dirty(x.Length);
            f.Smooth.Gradient(x, bare);
            Assert.Equal(expected, bare);
            Assert.Equal(f.Value(x), f.Function.Value(x));
            Assert.Equal(expected, f.Gradient(x, result: x));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ValueAndGradientTogetherWorkInPlace(string name)
    {
        Draw<T> draw = Catalog<T>.Draw(name, 19);
        Specimen<T> f = Catalog<T>.Make(name, draw);
        T[] x = draw.Vector(_ => draw.Uniform()), gradient = new T[draw.Length];
        double value = f.Smooth.ValueAndGradient(x, gradient);
        Assert.Equal(value, f.Smooth.ValueAndGradient(x, x));
        Assert.Equal(gradient, x);
    }

    private static void AssertMatches(Specimen<T> f, T[] x)
    {
        double value = f.Reference.Value(x.Wide()), length = Norm(x.Wide());
        double[] gradient = f.Reference.Gradient!(x.Wide());

        // The size of the parts that are summed, which can be far above the result. Curvature here is of the order of the length.
        double slope = Norm(gradient) + x.Length + (2 * (x.Length + 5) * length);
        double allowed = 8 * f.Reference.Slack * Epsilon<T>() * (Math.Abs(value) + (slope * length));
        string context = $"length {x.Length}, norm {length}";
        AssertNear(value, f.Value(x), allowed, context);
        AssertNear(gradient, f.Gradient(x).Wide(), 8 * f.Reference.Slack * Epsilon<T>() * slope, context);

        T[] together = Specimen<T>.Dirty(x.Length);
        AssertNear(value, f.Smooth.ValueAndGradient(x, together, f.Scratch(x.Length)), allowed, context);
        Assert.Equal(f.Gradient(x), together);
    }
}
