using System.Runtime.InteropServices;

namespace Spingarn.Benchmarks.QuadraticPrograms.Native;

/// <summary>Memory that a peer may keep pointers to. Every block starts on a cache line, so no peer pays for split loads.</summary>
internal sealed unsafe class NativeArena : IDisposable
{
    private const int CacheLine = 64;

    private readonly List<nint> blocks = [];

    public T* Zeros<T>(int count = 1)
        where T : unmanaged
    {
        var bytes = (nuint)(count * sizeof(T));
        void* block = NativeMemory.AlignedAlloc(bytes, CacheLine);
        blocks.Add((nint)block);
        NativeMemory.Clear(block, bytes);
        return (T*)block;
    }

    public T* Copy<T>(IEnumerable<T> values)
        where T : unmanaged
    {
        T[] source = [.. values];
        T* block = Zeros<T>(source.Length);
        source.CopyTo(new Span<T>(block, source.Length));
        return block;
    }

    /// <summary>Copies bounds with 1e30 for infinity, as OSQP and DAQP write it.</summary>
    public double* CopyBounds(double[] bounds) => Copy(bounds.Select(bound => Math.Clamp(bound, -1e30, 1e30)));

    public void Dispose()
    {
        blocks.ForEach(block => NativeMemory.AlignedFree((void*)block));
        blocks.Clear();
    }
}
