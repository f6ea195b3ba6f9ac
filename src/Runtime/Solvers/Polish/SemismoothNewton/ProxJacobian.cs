namespace Spingarn;

/// <summary>
/// The derivative of each row's subgradient s with respect to its entry of A·x: the weight times one less the slope of
/// the prox. A box knows it. Any other prox is moved a little, so a user's formula is polished like a built-in one.
/// </summary>
internal sealed class ProxJacobian<T>(Blocks<T> blocks)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A move this short seldom crosses a kink, and still leaves a third of the digits.
    private static readonly double RelativeMove = Math.Pow(Scalar.Epsilon<T>(), 2.0 / 3);
    private static readonly double Noise = StopRules.FewRoundings * Scalar.Epsilon<T>() / RelativeMove;

    private readonly double[] moved = Padded.New(blocks.Rows);
    private readonly double[] multipliers = Padded.New(blocks.Rows);

    /// <summary>
    /// Writes the derivatives, and returns false if the rows of a prox act on each other here. Those get their whole weights,
    /// which bound the truth.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Find(double[] weights, double[] z, double[] s, double[] result)
    {
        for (int i = 0; i < result.Length; i += Padded.Width)
        {
            Vector<long> isFree = Vector.Equals(s.Load(i), default) & Vector.LessThan(blocks.Lower.Load(i), blocks.Upper.Load(i));
            result.Store(i, Vector.ConditionalSelect(isFree, default, weights.Load(i)));
        }

        bool isSeparable = true;
        foreach (ref readonly Block<T> block in blocks.All)
        {
            if (!block.IsBox && !(Probe(block, 0, weights, z, s, result) && (block.IsSeparable || Probe(block, 1, weights, z, s, result))))
            {
                block.Of(weights).CopyTo(block.Of(result));
                isSeparable = false;
            }
        }

        return isSeparable;
    }

    // The second probe moves the rows in other proportions, each to the same side, and must find the same slopes.
    [MethodImpl(LaneLoop.Hot)]
    private bool Probe(in Block<T> block, int probe, double[] weights, double[] z, double[] s, double[] result)
    {
        double least = Math.Max(Scalar.Epsilon<T>() * Vectors<double>.LargestMagnitude(block.Of(z)), 1 / Scalar.Huge<T>());
        double Move(int i)
        {
            double size = Math.Abs(z[i]) + Math.Abs(s[i] / weights[i]) + least;
            return RelativeMove * (1 + Irregular.At(i, probe)) * size * (s[i] < 0 ? -1 : 1);
        }

        for (int i = block.Offset; i < block.End; i++)
        {
            moved[i] = z[i] + (s[i] / weights[i]) + Move(i);
        }

        bool agrees = blocks.ResolveOther(block, weights, moved, multipliers);
        for (int i = block.Offset; i < block.End && agrees; i++)
        {
            double share = 1 - ((moved[i] - z[i]) / Move(i));
            share = share < Noise ? 0 : share;
            share = share > 1 - Noise ? 1 : share;
            agrees = probe == 0 || Math.Abs(result[i] - (share * weights[i])) <= 4 * Noise * weights[i];
            result[i] = probe == 0 ? share * weights[i] : result[i];
        }

        return agrees;
    }
}
