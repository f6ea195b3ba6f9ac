namespace Spingarn;

/// <summary>Where terms come from: the members of an annotated class, or a problem that was built by hand.</summary>
internal interface ITermSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void Bind(TermList<T> terms);
}
