namespace Spingarn;

/// <summary>
/// A loss with an intercept, on columns from which their offsets μ have been taken. It has the same value where each intercept b
/// is replaced by b + μ′w for its coefficients w. The intercepts are the last coordinates, one for each output.
/// </summary>
/// <param name="Loss">The loss on the centred columns.</param>
/// <param name="Offsets">μ.</param>
/// <param name="Outputs">The number of intercepts.</param>
internal sealed record CentredLoss<T>(DataLoss<T> Loss, double[] Offsets, int Outputs)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The place of the first intercept.</summary>
    public int FirstIntercept => Outputs * Offsets.Length;

    /// <summary>Turns the user's x into the centred one, in place.</summary>
    public void Centre(Span<T> x) => Shift(x, 1);

    /// <summary>Turns a centred x into the user's, in place.</summary>
    public void Restore(Span<T> x) => Shift(x, -1);

    private void Shift(Span<T> x, double sign)
    {
        for (int k = 0; k < Outputs; k++)
        {
            double intercept = x[FirstIntercept + k].Widen();
            for (int j = 0; j < Offsets.Length; j++)
            {
                intercept = Math.FusedMultiplyAdd(sign * Offsets[j], x[(k * Offsets.Length) + j].Widen(), intercept);
            }

            x[FirstIntercept + k] = Scalar.From<T>(intercept);
        }
    }
}
