using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>What every prox must satisfy, whether it is public or not.</summary>
internal static class ProxAssert
{
    public static void Matches<T>(Reference reference, T[] v, T[] steps, T[] actual)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] expected = reference.Prox!(v.Wide(), steps.Wide());
        AssertNear(expected, actual.Wide(), 64 * reference.Slack * Epsilon<T>() * (Norm(v.Wide()) + Norm(expected)), Context(v, steps));
    }

    /// <summary>The checker's test of s = (v − x)/step: the prox at x + step·s is x again.</summary>
    public static void IsRepeatable<T>(Func<T[], T[]> prox, T[] v, T[] steps)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] x = prox(v).Wide(), lambda = steps.Wide(), pull = Minus(v.Wide(), x);
        double[] s = Narrow<T>(Each(x.Length, j => pull[j] / lambda[j])).Wide();
        T[] again = prox(Narrow<T>(Each(x.Length, j => x[j] + (lambda[j] * s[j]))));
        AssertNear(x, again.Wide(), 64 * Epsilon<T>() * Norm(Each(x.Length, j => Math.Abs(x[j]) + Math.Abs(pull[j]))), Context(v, steps));
    }

    private static string Context<T>(T[] v, T[] steps)
        where T : unmanaged, IFloatingPointIeee754<T> => $"length {v.Length}, from {v[0]}, norm {Norm(v.Wide())}, steps {steps.Min()} to {steps.Max()}";
}
