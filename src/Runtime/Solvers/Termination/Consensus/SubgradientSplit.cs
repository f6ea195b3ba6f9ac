namespace Spingarn;

/// <summary>Shares the subgradient of a merged group among its members, so that the certificate speaks of the user's own terms.</summary>
internal static class SubgradientSplit
{
    // Enough to grow by factors of four across the range of a double's exponents in use, and then halve down to its last bit.
    private const int MostPasses = 400;
    private const double Growth = 4;

    /// <summary>Writes each member's subgradient at the group's point into its place among <paramref name="shares"/>.</summary>
    public static void Split<T>(Evaluator<T> evaluator, MergePlan<T> plan, int group, Iterate<T> iterate, T[][] shares)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<int> chain = plan.Members(group);
        ReadOnlySpan<T> point = iterate.Point(group), steps = iterate.Steps;
        T[] left = iterate.Subgradient(group).ToArray();
        if (chain.Length == 1)
        {
            shares[chain[0]] = left;
            return;
        }

        // `input` passes down the chain as it did in the solve. What is left of the subgradient is offered to each member.
        int n = point.Length;
        T[] input = new T[n], output = new T[n];
        for (int j = 0; j < n; j++)
        {
            input[j] = point[j] + (steps[j] * left[j]);
        }

        bool isSimplex = plan.IsCappedSimplex(group);
        T tau = isSimplex ? Scalar.From<T>(iterate.SumMultiplier ?? plan.Prox(group, input, steps, output)) : T.Zero;
        T[] carried = isSimplex ? [.. left.Select(s => s - tau)] : new T[n];
        foreach (int member in isSimplex ? chain[1..] : chain)
        {
            IProxFunction<T> phi = evaluator.Terms.ProxParts[member].Function;
            if (!isSimplex)
            {
                evaluator.Prox(phi, input, steps, output);
                for (int j = 0; j < n; j++)
                {
                    carried[j] = carried[j] + ((input[j] - output[j]) / steps[j]);
                    input[j] = output[j];
                }
            }

            T[] share = phi.Has(FunctionTraits.Separable) ? Nearest(evaluator, phi, point, steps, carried) : [.. carried];
            Vectors<T>.AddScaled(carried, T.NegativeOne, share, carried);
            Vectors<T>.AddScaled(left, T.NegativeOne, share, left);
            shares[member] = share;
        }

        if (isSimplex)
        {
            shares[chain[0]] = left;
        }
    }

    // The subgradient of a separable φ at a point that is nearest to a wish. The prox rises with its argument, and takes
    // point + step·s to the point exactly when s is a subgradient, so each coordinate searches by doubling and halving.
    private static T[] Nearest<T>(Evaluator<T> evaluator, IProxFunction<T> phi, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, T[] wish)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = point.Length;
        T[] s = [.. wish], v = new T[n], image = new T[n];
        double[] side = new double[n], bad = new double[n], good = new double[n], stride = new double[n];
        Array.Fill(good, double.NaN);
        for (int pass = 0, open = n; pass < MostPasses && open > 0; pass++)
        {
            for (int j = 0; j < n; j++)
            {
                v[j] = point[j] + (steps[j] * s[j]);
            }

            evaluator.Prox(phi, v, steps, image);
            open = 0;
            for (int j = 0; j < n; j++)
            {
                double parts = Math.Abs(point[j].Widen()) + Math.Abs((steps[j] * s[j]).Widen());
                double resolution = Scalar.Epsilon<T>() * parts / steps[j].Widen();
                double miss = ((image[j] - point[j]) / steps[j]).Widen();
                if (pass == 0 && Math.Abs(miss) > 2 * resolution)
                {
                    side[j] = Math.Sign(miss);
                    stride[j] = Math.Abs(miss);
                }

                if (side[j] == 0)
                {
                    continue;
                }

                double[] end = miss * side[j] > resolution ? bad : good;
                end[j] = s[j].Widen();
                if (Math.Abs(good[j] - bad[j]) <= resolution || (pass == 1 && Math.Abs(miss) <= resolution))
                {
                    s[j] = Scalar.From<T>(good[j]);
                    side[j] = 0;
                    continue;
                }

                s[j] = Scalar.From<T>(double.IsNaN(good[j]) ? bad[j] - (side[j] * stride[j]) : (good[j] + bad[j]) / 2);
                stride[j] *= Growth;
                open++;
            }
        }

        return s;
    }
}
