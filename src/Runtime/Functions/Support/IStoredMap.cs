namespace Spingarn;

/// <summary>A linear map whose entries are known.</summary>
internal interface IStoredMap
{
    SparseMatrix Entries { get; }
}
