using System.Collections;

namespace Spingarn.Generators.Model;

/// <summary>A list that compares by its items, as everything in a cached model must.</summary>
internal sealed class EquatableArray<T>(IEnumerable<T> source) : IReadOnlyList<T>, IEquatable<EquatableArray<T>>
{
    private readonly T[] items = [.. source];

    public int Count => items.Length;

    public T this[int index] => items[index];

    public bool Equals(EquatableArray<T>? other) => other is not null && items.SequenceEqual(other.items);

    public override bool Equals(object? obj) => Equals(obj as EquatableArray<T>);

    public override int GetHashCode() => items.Aggregate(0, (hash, item) => unchecked((hash * 31) + (item?.GetHashCode() ?? 0)));

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
