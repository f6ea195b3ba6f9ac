namespace Spingarn;

/// <summary>A span that other threads can be handed. It is good only inside the <c>fixed</c> statement that made it.</summary>
internal readonly unsafe struct Pinned<T>(T* start, int length)
    where T : unmanaged
{
    public Span<T> Span => new(start, length);
}
