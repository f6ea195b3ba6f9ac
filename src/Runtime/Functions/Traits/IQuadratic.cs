namespace Spingarn;

/// <summary>A function whose Hessian is constant.</summary>
internal interface IQuadratic<T> : ICurvature<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Adds the Hessian to an n × n matrix, listed row after row.</summary>
    void AddHessian(Span<double> hessian, int n);
}
