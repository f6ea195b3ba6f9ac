using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// Follows the member that holds a term's map. A matrix may be changed in place, so each solve compares it with the last
/// one; while the entries are the same, so are the objects here, and a solver keeps what it has factored.
/// </summary>
internal sealed class MapBinding<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A user's map this small is read column by column. That takes fewer products than a few iterative solves would.
    private const int MostColumnsRead = 256;
    private const int MostEntriesRead = 1 << 18;

    private object? immutable;
    private OwnMap<T>? own;
    private T[] read = [];
    private (Type? Kind, int Rows, int Columns) shape;
    private byte[] values = [];
    private byte[] starts = [];
    private byte[] indices = [];

    /// <summary>The map, unless it is a user's own and too large to read.</summary>
    public StoredMap<T>? Stored { get; private set; }

    public ILinearMap<T> Map => Stored ?? own!.Map;

    /// <summary>The map in double. It is the same object for as long as nothing that a solver could keep has changed.</summary>
    public LinearOperator Operator => (LinearOperator?)Stored?.Entries ?? own!;

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    /// <summary>Takes what the member holds now.</summary>
    /// <param name="source">A matrix or a map.</param>
    /// <param name="owner">The term's name.</param>
    /// <param name="name">The member's name.</param>
    /// <param name="element">The term's index in its member, if that is an array.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(object? source, string owner, string name, int? element)
    {
        if (source != immutable || source is null)
        {
            FollowElement(source, owner, name, element);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void FollowElement(object? source, string owner, string name, int? element)
    {
        try
        {
            Follow(source, owner, name);
        }
        catch (ArgumentException error) when (element is not null)
        {
            throw new ArgumentException(Invariant($"In the map of {owner}[{element}]: {error.Message}"), error);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Follow(object? source, string owner, string name)
    {
        immutable = null;
        switch (source)
        {
            case T[,] array:
                if (Differs(typeof(T[,]), array.GetLength(0), array.GetLength(1), MatrixArgument.Unchecked(array), [], []))
                {
                    Take(StoredMap<T>.From(array, owner, name), typeof(T[,]), MatrixArgument.Unchecked(array), [], []);
                }

                break;
            case StoredMap<T> map:
                Take(Stored is not null && Stored.Entries.HasSameEntries(map.Entries) ? Stored : map, null, [], [], []);
                immutable = map;
                break;
            case Matrix<T> matrix:
                Follow(matrix, owner, name);
                break;
            default:
                Follow(source as ILinearMap<T> ?? throw new ArgumentException($"{name} is null; {owner} applies to it."), owner, name);
                break;
        }
    }

    private void Follow(Matrix<T> matrix, string owner, string name)
    {
        var sparse = matrix.Storage as SparseCompressedRowMatrixStorage<T>;
        ReadOnlySpan<T> entries = sparse is not null ? sparse.Values.AsSpan(0, sparse.ValueCount)
            : matrix.Storage is DiagonalMatrixStorage<T> diagonal ? diagonal.Data
            : matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray();
        ReadOnlySpan<int> rowStarts = sparse?.RowPointers, columns = sparse is null ? [] : sparse.ColumnIndices.AsSpan(0, sparse.ValueCount);
        if (Differs(matrix.Storage.GetType(), matrix.RowCount, matrix.ColumnCount, entries, rowStarts, columns))
        {
            Take(StoredMap<T>.From(matrix, owner, name), matrix.Storage.GetType(), entries, rowStarts, columns);
        }
    }

    private void Follow(ILinearMap<T> map, string owner, string name)
    {
        (int rows, int columns) = (map.Rows, map.Columns);
        if (rows < 0 || columns < 1)
        {
            throw new ArgumentException(Invariant($"{owner}: {name} is {rows} × {columns}; it must have columns, and its rows must not be negative."));
        }

        SizeLimits.Length<T>(Math.Max(rows, columns), owner, name: name);
        own = own?.Rows == rows && own.Columns == columns ? own : new(rows, columns);
        own.Map = map;
        if (rows > 0)
        {
            own.RequireAdjoint(name);
        }

        if (rows > 0 && (columns > MostColumnsRead || (long)rows * columns > MostEntriesRead))
        {
            (Stored, shape, Rows, Columns) = (null, default, rows, columns);
            return;
        }

        read = read.Length == rows * columns ? read : new T[rows * columns];
        own.Read(read);
        if (Differs(typeof(T[,]), rows, columns, read, [], []))
        {
            Require.FiniteOrEmpty<T>(read, null, owner, name);
            Take(new(new DataMatrix<T>(read, rows, columns)), typeof(T[,]), read, [], []);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Differs(Type kind, int rows, int columns, ReadOnlySpan<T> entries, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> places) =>
        shape.Kind != kind || shape.Rows != rows || shape.Columns != columns || !MemoryMarshal.AsBytes(entries).SequenceEqual(values)
        || (!rowStarts.IsEmpty && !(MemoryMarshal.AsBytes(rowStarts).SequenceEqual(starts) && MemoryMarshal.AsBytes(places).SequenceEqual(indices)));

    private void Take(StoredMap<T> map, Type? kind, ReadOnlySpan<T> entries, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> places)
    {
        (Stored, Rows, Columns, shape) = (map, map.Rows, map.Columns, (kind, map.Rows, map.Columns));
        (values, starts, indices) = (MemoryMarshal.AsBytes(entries).ToArray(), MemoryMarshal.AsBytes(rowStarts).ToArray(), MemoryMarshal.AsBytes(places).ToArray());
    }
}
