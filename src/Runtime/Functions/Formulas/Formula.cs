using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>A per-coordinate method, called as written for each coordinate.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <param name="method">Takes the coordinate, the step and the index.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public class Formula<T>(Func<T, T, int, T> method)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal virtual bool IsVectorized(int dimension) => false;

    /// <summary>Applies it with one step, or with a step for each coordinate if there are any. Also works in place.</summary>
    [MethodImpl(LaneLoop.Hot)]
    internal virtual void Map(ReadOnlySpan<T> x, T step, ReadOnlySpan<T> steps, Span<T> result)
    {
        for (int i = 0; i < x.Length; i++)
        {
            result[i] = method(x[i], steps.IsEmpty ? step : steps[i], i);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    internal virtual double Sum(ReadOnlySpan<T> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += method(x[i], T.Zero, i).Widen();
        }

        return sum;
    }
}

/// <summary>A per-coordinate method that also has a translation to lanes.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TFormula">The translation.</typeparam>
/// <param name="method">Takes the coordinate, the step and the index.</param>
/// <param name="capture">Reads the fields that the method uses.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Formula<T, TFormula>(Func<T, T, int, T> method, Func<TFormula> capture) : Formula<T>(method)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFormula : struct, IFormula<T>
{
    internal FormulaKernel<T, TFormula> Kernel => new(capture());

    internal override bool IsVectorized(int dimension) => capture().Fits(dimension);

    internal override void Map(ReadOnlySpan<T> x, T step, ReadOnlySpan<T> steps, Span<T> result)
    {
        if (!IsVectorized(x.Length))
        {
            base.Map(x, step, steps, result);
        }
        else if (steps.IsEmpty)
        {
            Separable<T>.Prox(Kernel, x, step, result);
        }
        else
        {
            Separable<T>.Prox(Kernel, x, steps, result);
        }
    }

    internal override double Sum(ReadOnlySpan<T> x) => IsVectorized(x.Length) ? LaneLoop.Sum(Kernel, x, x) : base.Sum(x);
}
