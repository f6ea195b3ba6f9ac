namespace Spingarn;

/// <summary>Lets a prox take its cheaper way when diagonal steps turn out to be one step.</summary>
internal static class UnequalSteps
{
    /// <summary>The steps, or none if they are all equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<T> OrNone<T>(ReadOnlySpan<T> steps)
        where T : unmanaged, IFloatingPointIeee754<T> => steps.IsEmpty || steps.ContainsAnyExcept(steps[0]) ? steps : [];

    /// <summary>The step that <see cref="OrNone"/> leaves out: the common one, or else 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Factor<T>(ReadOnlySpan<T> steps, out ReadOnlySpan<T> unequal)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        unequal = OrNone(steps);
        return unequal.Length == steps.Length ? 1 : steps[0].Widen();
    }
}
