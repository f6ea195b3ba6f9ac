using System.Numerics;

namespace Spingarn.Tests.Certificates;

/// <summary>Two problems so alike that a witness of the one is nearly a witness of the other, which has a solution.</summary>
internal interface INearMiss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    Problem<T> Unsolvable { get; }

    Problem<T> Solvable { get; }
}
