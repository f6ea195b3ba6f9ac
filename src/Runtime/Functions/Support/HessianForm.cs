namespace Spingarn;

/// <summary>A smooth function of a map, whose constant Hessian may be too large for the public contract to give it as entries.</summary>
internal interface IHessian
{
    /// <summary>The Hessian, or null if it varies. Only the first call allocates.</summary>
    HessianForm? Hessian { get; }
}

/// <summary>A weight times a symmetric matrix, or times A′A for a root A that is only applied, or else times the identity.</summary>
internal readonly record struct HessianForm(double Weight, SparseMatrix? Matrix, LinearOperator? Root = null)
{
    /// <summary>Adds it to a dense matrix of order n that is listed row after row, unless it has only a root.</summary>
    public void AddTo(Span<double> dense, int n, int stride)
    {
        Matrix?.AddTo(dense, stride, Weight);
        for (int j = 0; j < n && Matrix is null && Root is null; j++)
        {
            dense[(j * stride) + j] += Weight;
        }
    }
}
