using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>Makes subspaces.</summary>
public static class Subspace
{
    private const string SparseAlternative = "Give a projector of your own to Subspace.FromProjector.";

    /// <summary>The whole space, on which Algorithm 2 is Algorithm 1.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static Subspace<T> Whole<T>(int dimension)
        where T : unmanaged, IFloatingPointIeee754<T> => new(dimension, static (x, result) => x.CopyTo(result));

    /// <summary>{ (x, …, x) }: so many copies of a vector of this dimension, laid end to end.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static Subspace<T> Consensus<T>(int copies, int dimension)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(copies);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        int length = SizeLimits.Length<T>((long)copies * dimension, nameof(Subspace), name: nameof(copies));
        return new(length, (x, result) =>
        {
            Span<T> mean = result[..dimension];
            mean.Clear();
            for (int i = 0; i < copies; i++)
            {
                Vectors<T>.AddScaled(mean, Scalar.From<T>(1.0 / copies), x.Slice(i * dimension, dimension), mean);
            }

            for (int i = 1; i < copies; i++)
            {
                mean.CopyTo(result[(i * dimension)..]);
            }
        });
    }

    /// <summary>{ A·x }, for an A of any rank.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static Subspace<T> Range<T>(T[,] a)
        where T : unmanaged, IFloatingPointIeee754<T> => Spanned(a, isNullSpace: false);

    /// <inheritdoc cref="Range{T}(T[,])"/>
    public static Subspace<T> Range<T>(Matrix<T> a)
        where T : unmanaged, IFloatingPointIeee754<T> => Range(MatrixArgument.ToArray(a, nameof(Subspace), SparseAlternative));

    /// <summary>{ x : A·x = 0 }, for an A of any rank.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static Subspace<T> NullSpace<T>(T[,] a)
        where T : unmanaged, IFloatingPointIeee754<T> => Spanned(a, isNullSpace: true);

    /// <inheritdoc cref="NullSpace{T}(T[,])"/>
    public static Subspace<T> NullSpace<T>(Matrix<T> a)
        where T : unmanaged, IFloatingPointIeee754<T> => NullSpace(MatrixArgument.ToArray(a, nameof(Subspace), SparseAlternative));

    /// <summary>The range of your own orthogonal projector, which is tried on one vector here.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    /// <exception cref="ArgumentException">On that vector the map is not an orthogonal projector.</exception>
    public static Subspace<T> FromProjector<T>(int dimension, MapMethod<T> projector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var subspace = new Subspace<T>(dimension, projector ?? throw new ArgumentNullException(nameof(projector)), isUsers: true);
        T[] x = [.. Enumerable.Range(1, dimension).Select(j => Scalar.From<T>(Math.Sin((double)j * j)))], inside = new T[dimension], outside = new T[dimension], image = new T[dimension];
        projector(x, inside);
        Vectors<T>.AddScaled(x, T.NegativeOne, inside, outside);
        projector(outside, image);
        double length = Vectors<T>.Norm(x), allowed = Math.Sqrt(Scalar.Epsilon<T>()) * length;
        return Vectors<T>.Norm(image) <= allowed && Math.Abs(Vectors<T>.Dot(inside, outside)) <= allowed * length ? subspace
            : throw new ArgumentException("The map is not an orthogonal projector: x − Px must be at right angles to Px, and project to zero.", nameof(projector));
    }

    // The null space is what is left by the span of the rows.
    private static Subspace<T> Spanned<T>(T[,] a, bool isNullSpace)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(a);
        if (isNullSpace && a.GetLength(0) == 0)
        {
            return Whole<T>(a.GetLength(1));
        }

        MatrixArgument.Entries(a, nameof(Subspace));
        Matrix<double> matrix = CreateMatrix.Dense(a.GetLength(0), a.GetLength(1), (r, c) => a[r, c].Widen());
        AlignedBuffer<T> basis = OrthonormalBasis<T>(isNullSpace ? matrix.Transpose() : matrix);
        return new(basis.Length, (x, result) =>
        {
            Vectors<T>.Scale(isNullSpace ? T.One : T.Zero, x, result);
            for (int k = 0; k < basis.Rows; k++)
            {
                Vectors<T>.AddScaled(result, Scalar.From<T>((isNullSpace ? -1 : 1) * Vectors<T>.Dot(x, basis[k])), basis[k], result);
            }
        });
    }

    private static AlignedBuffer<T> OrthonormalBasis<T>(Matrix<double> columns)
        where T : unmanaged
    {
        // Scaling a column leaves the span alone, and keeps a short one from being mistaken for rounding.
        var lengths = columns.ColumnAbsoluteSums();
        columns.MapIndexedInplace((_, c, entry) => lengths[c] > 0 ? entry / lengths[c] : 0);

        SingularValues svd = SingularValues.Of<double>(columns.ToRowMajorArray(), columns.RowCount, columns.ColumnCount, withVectors: true)
            ?? throw new ArgumentException($"{nameof(Subspace)}: a could not be decomposed.");
        double negligible = Math.Max(columns.RowCount, columns.ColumnCount) * 4 * Scalar.Epsilon<T>() * svd.Values[0];
        var basis = new AlignedBuffer<T>(svd.Values.Count(value => value > negligible), columns.RowCount);
        for (int k = 0; k < basis.Rows; k++)
        {
            Scalar.Narrow(svd.Left(k), basis[k]);
        }

        return basis;
    }
}
