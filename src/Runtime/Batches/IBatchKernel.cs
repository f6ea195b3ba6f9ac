using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>What the generator adds to the kernel of a problem whose instances may fit into vector lanes.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IBatchKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Adds the members' present functions to a lane, and says whether it could take them all.</summary>
    bool Pack(LaneWriter<T> lane);

    /// <summary>The objective without the constraints, from the members' present functions.</summary>
    double Objective(ReadOnlySpan<T> x, Span<T> scratch);
}
