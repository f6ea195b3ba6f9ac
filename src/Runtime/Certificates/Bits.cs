using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Compares numbers bit for bit.</summary>
internal static class Bits
{
    public static bool Equal(ImmutableArray<double> a, ImmutableArray<double> b) =>
        MemoryMarshal.AsBytes(a.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(b.AsSpan()));
}
