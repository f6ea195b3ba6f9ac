namespace Spingarn;

/// <summary>Fixed numbers that look random: the same input must give the same bits.</summary>
internal static class Irregular
{
    /// <summary>Entry j of a numbered sequence, above 0 and at most 1.</summary>
    public static double At(int j, int sequence)
    {
        uint bits = ((uint)j + 1) * 2654435761u;
        bits = (bits ^ (bits >> 15) ^ ((uint)sequence * 0x9E3779B9u)) * 2246822519u;
        return ((bits >> 8) + 1) / (double)(1 << 24);
    }
}
