namespace Spingarn;

/// <summary>A function whose Hessian is constant.</summary>
internal interface IQuadratic<T> : ICurvature<T>, IHessian
    where T : unmanaged, IFloatingPointIeee754<T>;
