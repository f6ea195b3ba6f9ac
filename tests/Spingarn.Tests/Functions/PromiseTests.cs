using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>What each function in the catalog promises about itself is true, and a solve can use it.</summary>
public abstract class PromiseTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Loose = Math.Sqrt(Epsilon<T>());

    public static TheoryData<string> Names => Catalog<T>.Names<IFunction<T>>();

    [Fact]
    public void NoFunctionIsMissingFromTheCatalog()
    {
        static bool IsFunction(Type type) => type.GetInterfaces().Any(face => face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IFunction<>));
        IEnumerable<string> built = typeof(IFunction<>).Assembly.GetExportedTypes().Where(type => type is { IsAbstract: false, Namespace: "Spingarn" } && IsFunction(type)).Select(type => type.Name.Split('`')[0]);

        // The two that wrap a user's methods have no formula of their own.
        Assert.Empty(built.Except(["SmoothFunction", "ProxFunction"]).Except(Catalog<T>.All.Select(name => name.Split(',')[0])));
        Assert.All(Catalog<T>.All, name => Assert.StartsWith(name.Split(',')[0] + "`", Catalog<T>.Make(name, Catalog<T>.Draw(name, 3)).Function.GetType().Name));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void TraitsAreTrue(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw, T[] x) in Samples(name))
        {
            (FunctionTraits traits, double value, double[] at) = (f.Function.Traits, f.Value(x), x.Wide());
            Assert.True(!traits.HasFlag(FunctionTraits.NonNegative) || value >= 0);
            if (traits.HasFlag(FunctionTraits.Homogeneous))
            {
                AssertNear(4 * value, f.Value(draw.Vector(j => 4 * at[j])), Loose * (1 + Math.Abs(value)), "homogeneous");
            }

            T[] other = draw.Vector(j => j == 0 ? at[j] : draw.Uniform());
            if (traits.HasFlag(FunctionTraits.Separable))
            {
                Func<T[], T[]> map = f.Function is IProxFunction<T> ? v => f.Prox(v, draw.Vector(_ => 1)) : v => f.Gradient(v);
                Assert.Equal(map(x)[0], map(other)[0]);
            }

            double[] lower = draw.Repeat(double.NegativeInfinity), upper = draw.Repeat(double.PositiveInfinity);
            f.Function.Confine(value, lower, upper);
            Assert.All(Enumerable.Range(0, x.Length), j => Assert.InRange(at[j], lower[j] - Loose, upper[j] + Loose));

            // The secants of a convex function rise to its slope at infinity.
            double far = Math.Min(1 / Loose, f.Reference.Reach / 8), secant = (f.Value(draw.Vector(j => at[j] + (far * double.CreateChecked(other[j])))) - value) / far;
            if (f.Function.SlopeAtInfinity(other, f.Scratch(x.Length)) is double slope && double.IsFinite(slope))
            {
                AssertNear(slope, secant, 100 * Math.Sqrt(1 / far) * (1 + Math.Abs(slope) + Math.Abs(value)), "slope at infinity");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void CurvatureIsWhatTheGradientsShow(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw, T[] x) in Samples(name).Where(sample => sample.Specimen.Function is ISmoothFunction<T>))
        {
            int n = x.Length, k = n / 2;
            double[] at = x.Wide(), change = Minus(f.Reference.Gradient!(Each(n, j => at[j] + (j == k ? 1 : 0))), f.Reference.Gradient(at)), hessian = new double[n * n];
            if (f.Function.Traits.HasFlag(FunctionTraits.KnownCurvature))
            {
                var diagonal = new T[n];
                f.Smooth.AddCurvature(diagonal);
                Assert.InRange(change[k], f.Function.Traits.HasFlag(FunctionTraits.Quadratic) ? (diagonal.Wide()[k] * (1 - Loose)) - Loose : -Loose, (diagonal.Wide()[k] * (1 + Loose)) + Loose);
            }

            if (f.Smooth.HessianOf() is { Root: null } form)
            {
                form.AddTo(hessian, n, n);
                AssertNear(change, hessian[(k * n)..((k + 1) * n)], Loose * (1 + Norm(change)), "Hessian");
            }

            Assert.True(Norm(change) <= (f.Smooth.Lipschitz ?? double.PositiveInfinity) + Loose, $"length {draw.Length}");
        }
    }

    // The minimizer of ‖x − v‖²/2 + f(x) is the prox of f at v, whether f applies to x or to a map that only copies it.
    [Theory]
    [MemberData(nameof(Names))]
    public void ASolveReachesTheProxWithAValidCertificate(string name)
    {
        foreach ((Specimen<T> f, Draw<T> draw, _) in Samples(name))
        {
            T[] v = draw.Vector(_ => 3 * draw.Uniform());
            ILinearMap<T> copy = LinearMap.Slice<T>(v.Length, 0, v.Length);
            Problem<T> Pull() => new Problem<T>(v.Length).AddSmooth(new SquaredDistance<T>(v));
            foreach (Problem<T> problem in f.Function is IProxFunction<T> phi ? [Pull().AddProx(phi), Pull().AddProx(phi, copy)] : new[] { Pull().AddSmooth(f.Smooth), Pull().AddSmooth(f.Smooth).AddProx(new Box<T>(-1e6, 1e6), copy) })
            {
                var x = new T[v.Length];
                Expect.Status(SolveStatus.Converged, problem, x);
                double[] expected = f.Function is IProxFunction<T> ? f.Reference.Prox!(v.Wide(), draw.Repeat(1)) : Minus(v.Wide(), f.Reference.Gradient!(x.Wide()));
                AssertNear(expected, x.Wide(), (typeof(T) == typeof(double) ? 1e-5 : 2e-2) * (1 + Norm(expected)), $"length {v.Length}");
            }
        }
    }

    // Points inside the domain.
    private static IEnumerable<(Specimen<T> Specimen, Draw<T> Draw, T[] X)> Samples(string name) =>
        from length in (int[])[1, 2, 6, 19]
        let draw = Catalog<T>.Draw(name, length)
        let f = Catalog<T>.Make(name, draw)
        let x = draw.Vector(_ => 2 * draw.Uniform())
        select (f, draw, f.Function is IProxFunction<T> ? f.Prox(x, draw.Steps()[0]) : x);
}
