using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Makes linear maps. They never change, so threads can share them and a solve need not compare their entries.</summary>
public static class LinearMap
{
    private const string Name = nameof(LinearMap);

    /// <summary>Copies a matrix.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <exception cref="ArgumentException">The matrix has no columns, or an entry is not finite.</exception>
    public static ILinearMap<T> From<T>(T[,] matrix)
        where T : unmanaged, IFloatingPointIeee754<T> => StoredMap<T>.From(matrix, Name, nameof(matrix));

    /// <summary>Copies a Math.NET matrix. A sparse one stays sparse.</summary>
    /// <inheritdoc cref="From{T}(T[,])"/>
    public static ILinearMap<T> From<T>(Matrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T> => StoredMap<T>.From(matrix, Name, nameof(matrix));

    /// <summary>The matrix with these entries, which may come in any order. Entries in one place add up.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <exception cref="ArgumentException">A size is negative or too large, there are no columns, or an entry lies outside the matrix or is not finite.</exception>
    public static ILinearMap<T> Sparse<T>(int rows, int columns, IEnumerable<(int Row, int Column, T Value)> entries)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireShape<T>(rows, columns);
        ArgumentNullException.ThrowIfNull(entries);
        return new StoredMap<T>(MatrixArgument.Sparse(rows, columns, entries, Name, nameof(entries)));
    }

    /// <summary>Picks x[start], x[start + stride], and so on.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="dimension">The length of x.</param>
    /// <param name="start">The first coordinate.</param>
    /// <param name="length">How many coordinates to pick.</param>
    /// <param name="stride">The distance from one to the next.</param>
    /// <exception cref="ArgumentException">The slice does not lie inside x.</exception>
    public static ILinearMap<T> Slice<T>(int dimension, int start, int length, int stride = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(stride);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        SizeLimits.Length<T>(dimension, Name);
        long last = start + ((length - 1L) * stride);
        return last >= dimension ? throw new ArgumentException(Invariant($"{Name}: the slice reaches x[{last}], but the dimension is {dimension}."), nameof(length))
            : new StoredMap<T>(SparseBuilder.Identity(length).Renumber(dimension, i => start + (i * stride)));
    }

    /// <summary>The differences x[j + lag] − x[j], taken <paramref name="order"/> times over. There are dimension − order·lag of them.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="dimension">The length of x.</param>
    /// <param name="order">1 for slopes, 2 for bends, and so on, up to 16.</param>
    /// <param name="lag">The distance between neighbours: the number of inputs in a step of a plan, or the width of an image.</param>
    /// <exception cref="ArgumentException">The order or the lag is out of range, or x is too short for them.</exception>
    public static ILinearMap<T> Differences<T>(int dimension, int order = 1, int lag = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, 16);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(lag);
        if (dimension <= (long)order * lag)
        {
            throw new ArgumentException(Invariant($"{Name}: differences of order {order} at lag {lag} need a dimension above {(long)order * lag}, not {dimension}."), nameof(dimension));
        }

        SizeLimits.Length<T>(dimension, Name);
        T[] stencil = [.. Enumerable.Range(0, order + 1).Select(k => Scalar.From<T>(((order - k) % 2 == 0 ? 1 : -1) * MathNet.Numerics.SpecialFunctions.Binomial(order, k)))];
        int rows = dimension - (order * lag);
        return Sparse(rows, dimension, Enumerable.Range(0, rows).SelectMany(i => stencil.Select((value, k) => (i, i + (k * lag), value))));
    }

    /// <summary>A map given as code. See <see cref="ILinearMap{T}"/>.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <param name="rows">The length of G·x.</param>
    /// <param name="columns">The length of x.</param>
    /// <param name="apply">Overwrites its second argument with G·x.</param>
    /// <param name="adjoint">Overwrites its second argument with G′·y.</param>
    public static ILinearMap<T> Create<T>(int rows, int columns, MapMethod<T> apply, MapMethod<T> adjoint)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireShape<T>(rows, columns);
        ArgumentNullException.ThrowIfNull(apply);
        ArgumentNullException.ThrowIfNull(adjoint);
        return new Methods<T>(rows, columns, apply, adjoint);
    }

    private static void RequireShape<T>(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        SizeLimits.Length<T>(rows, Name);
        SizeLimits.Length<T>(columns, Name);
    }

    private sealed class Methods<T>(int rows, int columns, MapMethod<T> apply, MapMethod<T> adjoint) : ILinearMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public int Rows => rows;

        public int Columns => columns;

        public void Apply(ReadOnlySpan<T> x, Span<T> result) => apply(x, result);

        public void ApplyAdjoint(ReadOnlySpan<T> y, Span<T> result) => adjoint(y, result);
    }
}
