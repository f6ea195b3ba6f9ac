/// <summary>A synthetic multispectral image: patches of four materials that blend at their edges, seen through noise.</summary>
internal static class Scene
{
    public const int Width = 256;
    public const int Height = 128;
    public const int Bands = 16;
    public const int Materials = 4;
    public const double Noise = 0.01;

    /// <summary>A column for each material, with one broad peak each.</summary>
    public static double[,] Spectra { get; } = MakeSpectra();

    public static double[] Shares(int pixel)
    {
        (double u, double v) = (pixel % Width / 30.0, pixel / Width / 30.0);
        double[] amounts = [.. Enumerable.Range(0, Materials).Select(k => Math.Exp(4 * Math.Sin(u + (1.6 * k)) * Math.Cos(v - (0.7 * k * k))))];
        double total = amounts.Sum();
        return [.. amounts.Select(amount => amount / total)];
    }

    /// <summary>The bands of every pixel, pixel after pixel.</summary>
    public static double[] Photograph()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, Width * Height).Select(Shares).SelectMany(shares => Enumerable.Range(0, Bands)
            .Select(band => shares.Select((share, k) => share * Spectra[band, k]).Sum() + (Noise * ((2 * random.NextDouble()) - 1))))];
    }

    private static double[,] MakeSpectra()
    {
        var spectra = new double[Bands, Materials];
        for (int band = 0; band < Bands; band++)
        {
            for (int k = 0; k < Materials; k++)
            {
                spectra[band, k] = 0.1 + (0.6 * Math.Exp(-Math.Pow((band - (4 * k) - 1.5) / 5, 2)));
            }
        }

        return spectra;
    }
}
