using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>A gradient of the form M·x + c, with the symmetric M stored by padded columns.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct AffineKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ColumnMatrix<T> matrix;
    private readonly AlignedBuffer<T> offset;

    internal AffineKernel(ColumnMatrix<T> matrix, AlignedBuffer<T> offset) => (this.matrix, this.offset) = (matrix, offset);

    /// <summary>The first entry of M. Each column is padded to 64 bytes.</summary>
    public ref T Matrix => ref matrix.Storage.Head(0);

    /// <summary>The first entry of c, which is padded in the same way.</summary>
    public ref T Offset => ref offset.Head(0);

    internal ColumnMatrix<T> Columns => matrix;
}
