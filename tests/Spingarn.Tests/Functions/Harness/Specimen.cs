using System.Numerics;

namespace Spingarn.Tests.Functions;

/// <summary>A function under test. Every call gets exactly the scratch that it asked for, and memory full of NaN.</summary>
internal sealed record Specimen<T>(IFunction<T> Function, Reference Reference, Action<Draw<T>>[] Setters)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ISmoothFunction<T> Smooth => (ISmoothFunction<T>)Function;

    public IProxFunction<T> Proximal => (IProxFunction<T>)Function;

    public static T[] Dirty(int length) => [.. Enumerable.Repeat(T.NaN, length)];

    public T[] Scratch(int n) => Dirty(Function.ScratchLength(n));

    public double Value(T[] x) => Function.Value(x, Scratch(x.Length));

    public T[] Gradient(T[] x, T[]? result = null)
    {
        Smooth.Gradient(x, result ??= Dirty(x.Length), Scratch(x.Length));
        return result;
    }

    /// <summary>Those kinds of step that the prox takes.</summary>
    public T[][] Steps(Draw<T> draw) => Function.Traits.HasFlag(FunctionTraits.DiagonalSteps) ? draw.Steps() : draw.Steps()[..2];

    /// <summary>Ordinary and awkward points, up to a size.</summary>
    public T[][] Points(Draw<T> draw, double huge) => [.. draw.Points(Math.Min(huge, Reference.Reach)).Where(point => point.Wide().Max(Math.Abs) <= Reference.Reach)];

    /// <summary>The public prox if the steps are equal, or else the diagonal one.</summary>
    public T[] Prox(T[] v, T[] steps, T[]? result = null)
    {
        result ??= Dirty(v.Length);
        if (steps.AsSpan().ContainsAnyExcept(steps[0]))
        {
            Proximal.DiagonalProx(v, steps, result, Scratch(v.Length));
        }
        else
        {
            Proximal.Prox(v, steps[0], result, Scratch(v.Length));
        }

        return result;
    }

    /// <summary>Everything that can be observed of the function at one point.</summary>
    public double[] Fingerprint(T[] x) =>
    [
        Value(x),
        .. Function is ISmoothFunction<T> ? Gradient(x).Wide().Append(Smooth.Lipschitz ?? -1) : [],
        .. Function is IProxFunction<T> ? Prox(x, [.. x.Select(_ => T.One)]).Wide() : [],
    ];
}
