using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>Updates of every function in the catalog.</summary>
public abstract class SetterTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Length = 21;

    public static TheoryData<string> Names => Catalog<T>.Names<IFunction<T>>();

    [Theory]
    [MemberData(nameof(Names))]
    public void UpdatedFunctionEqualsANewOne(string name)
    {
        T[] x = Point(name);
        Draw<T> next = Catalog<T>.Draw(name, Length, seed: 1);
        double[] expected = Catalog<T>.Make(name, next).Fingerprint(x);
        foreach (bool reversed in (bool[])[false, true])
        {
            Specimen<T> f = Catalog<T>.Make(name, Catalog<T>.Draw(name, Length));
            Assert.True(f.Setters.Length == 0 || !expected.SequenceEqual(f.Fingerprint(x)), "The two draws give one function.");
            Array.ForEach(reversed ? [.. Enumerable.Reverse(f.Setters)] : f.Setters, setter => setter(next));
            Assert.Equal(f.Setters.Length == 0 ? Catalog<T>.Make(name, Catalog<T>.Draw(name, Length)).Fingerprint(x) : expected, f.Fingerprint(x));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void UpdatesAndEvaluationsAllocateNothing(string name)
    {
        T[] x = Point(name);
        Draw<T> next = Catalog<T>.Draw(name, Length, seed: 1);
        Specimen<T> f = Catalog<T>.Make(name, Catalog<T>.Draw(name, Length));
        T[] result = new T[x.Length], scratch = f.Scratch(x.Length), steps = f.Steps(next)[^1];
        void Set()
        {
            foreach (Action<Draw<T>> setter in f.Setters)
            {
                setter(next);
            }
        }

        void Use()
        {
            Set();
            f.Function.Value(x, scratch);
            (f.Function as ISmoothFunction<T>)?.ValueAndGradient(x, result, scratch);
            (f.Function as IProxFunction<T>)?.Prox(x, T.One, result, scratch);
            (f.Function as IProxFunction<T>)?.DiagonalProx(x, steps, result, scratch);
        }

        Use();
        Expect.NoAllocation(f.Reference.Allocates ? Set : Use);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void RefusedUpdateLosesNothing(string name)
    {
        T[] x = Point(name);
        Specimen<T> f = Catalog<T>.Make(name, Catalog<T>.Draw(name, Length));
        double[] before = f.Fingerprint(x);
        foreach (Action<Draw<T>> setter in f.Setters)
        {
            ArgumentException error = Assert.Throws<ArgumentException>(() => setter(Catalog<T>.Draw(name, Length, seed: 1, spoiled: true)));
            Assert.Matches($@"^{name.Split(',')[0]}: .*{error.ParamName}(\[2\] is NaN| is -?1)", error.Message);
            Assert.Equal(before, f.Fingerprint(x));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void VectorsAreCopied(string name)
    {
        T[] x = Point(name);
        Draw<T> draw = Catalog<T>.Draw(name, Length);
        Specimen<T> f = Catalog<T>.Make(name, draw);
        Array.ForEach<Array>([draw.Center, draw.Weights, draw.Lower, draw.Upper, draw.Tall.A, draw.Tall.B, draw.Tall.Labels, draw.Flat.A, draw.Flat.B, draw.Flat.Labels, draw.Semidefinite], Array.Clear);
        Assert.Equal(Catalog<T>.Make(name, Catalog<T>.Draw(name, Length)).Fingerprint(x), f.Fingerprint(x));
    }

    [Fact]
    public void ScalarParameterBecomesAVectorAndBack()
    {
        var norm = new L1Norm<T>(1);
        Assert.Null(norm.Dimension);
        norm.SetWeight(Narrow<T>(1, 10));
        Assert.Equal((2, 21.0), (norm.Dimension, norm.Value(Narrow<T>(1, -2))));
        norm.SetWeight(2);
        Assert.Equal((2, 6.0), (norm.Dimension, norm.Value(Narrow<T>(1, -2))));
    }

    private static T[] Point(string name) => Catalog<T>.Draw(name, Length).Vector(j => 3 * Math.Sin(j));
}
