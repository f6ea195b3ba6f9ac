namespace Spingarn;

/// <summary>T_1 × … × T_m. Its ε is the sum of the factors'.</summary>
internal sealed class ProductOperator<T>(MonotoneOperator<T>[] factors, string name)
    : MonotoneOperator<T>(SizeLimits.Length<T>(factors.Sum(factor => (long)factor.Dimension), name, name: nameof(factors)), name)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override double Gain => factors.Max(factor => factor.Gain);

    public override Resolvent<T> CreateResolvent() => new Factorwise(factors);

    internal override double NeededEpsilon(T[] x, T[] v, double claimed, Enlargement<T> enlargement)
    {
        double needed = 0;
        for (int i = 0, start = 0; i < factors.Length; start += factors[i++].Dimension)
        {
            Range part = start..(start + factors[i].Dimension);
            needed += factors[i].NeededEpsilon(x[part], v[part], claimed, enlargement);
        }

        return needed;
    }

    // Each factor moves its own error into ε, with its own constant; one that has no error needs none.
    internal override bool TryCloseEquation(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> point, ReadOnlySpan<T> value, ref double epsilon)
    {
        double before = epsilon;
        for (int i = 0, start = 0; i < factors.Length; start += factors[i++].Dimension)
        {
            int n = factors[i].Dimension;
            double own = 0;
            if (!factors[i].TryCloseEquation(z.Slice(start, n), step, point.Slice(start, n), value.Slice(start, n), ref own))
            {
                return false;
            }

            epsilon += own;
        }

        // The ε that came in may belong to the same factor as the error, and the two then add as their square roots do.
        epsilon += 2 * Math.Sqrt(before * (epsilon - before));
        return true;
    }

    private sealed class Factorwise(MonotoneOperator<T>[] factors) : Resolvent<T>
    {
        private readonly Resolvent<T>[] resolvents = [.. factors.Select(factor => factor.CreateResolvent())];
        private readonly double[] epsilons = new double[factors.Length];
        private readonly bool[] isFinished = new bool[factors.Length];
        private int worst;

        internal override string? Culprit => resolvents[worst].Culprit ?? OperatorArguments.Label(factors, worst);

        public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
        {
            double total = 0, largestError = -1;
            bool isBetter = false;
            for (int i = 0, start = 0; i < factors.Length; start += factors[i++].Dimension)
            {
                int n = factors[i].Dimension;
                double? epsilon = attempt > 0 && isFinished[i] ? null
                    : resolvents[i].Refine(z.Slice(start, n), step, guess.Slice(start, n), attempt, point.Slice(start, n), value.Slice(start, n));
                if (epsilon is null && attempt == 0)
                {
                    worst = i;
                    return null;
                }

                (isFinished[i], epsilons[i], isBetter) = (epsilon is null, epsilon ?? epsilons[i], isBetter || epsilon is not null);
                total += epsilons[i];
                double error = ErrorTest<T>.Error(z.Slice(start, n), step, point.Slice(start, n), value.Slice(start, n), epsilons[i]);
                (worst, largestError) = error <= largestError ? (worst, largestError) : (i, double.IsNaN(error) ? double.PositiveInfinity : error);
            }

            return isBetter ? total : null;
        }
    }
}
