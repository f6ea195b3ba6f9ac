using System.Runtime.InteropServices;

namespace Spingarn.Benchmarks.QuadraticPrograms.Native;

/// <summary>A peer's shared library, which stays loaded until the process ends.</summary>
internal sealed class PeerLibrary(string path)
{
    private readonly nint handle = NativeLibrary.Load(path);

    public static PeerLibrary? Load(string? path) => path is null ? null : new(path);

    public nint Export(string name) => NativeLibrary.GetExport(handle, name);

    /// <summary>For a library that does not export its version: what follows a key in a file that was built or installed with it.</summary>
    public string VersionFrom(string relativePath, string key)
    {
        string file = Path.Combine(Path.GetDirectoryName(path) ?? "", relativePath);
        string? line = File.Exists(file) ? File.ReadLines(file).FirstOrDefault(line => line.StartsWith(key, StringComparison.Ordinal)) : null;
        return line?[key.Length..].Trim() ?? "(version unknown)";
    }
}
