namespace Spingarn.Samples;

/// <summary>The photograph by Lav Varshney (CC0), row after row, with grey levels from 0 to 1.</summary>
internal static class Camera
{
    public const int Size = 512;

    // The file is a binary PGM: a short header, and then one byte a pixel.
    public static double[] Load() => Array.ConvertAll(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "data", "camera.pgm"))[^(Size * Size)..], level => level / 255.0);
}
