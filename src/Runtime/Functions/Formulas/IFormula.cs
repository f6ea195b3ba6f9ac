using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>A user's per-coordinate method, translated to lanes, with the present values of what it reads.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether every array that it reads covers this many coordinates. If not, the method runs as written, with its own guards.</summary>
    bool Fits(int dimension);

    /// <summary>The method at the coordinates from j on, which may reach into the padding. Only a prox uses the step.</summary>
    TLanes At<TLanes>(TLanes x, TLanes step, nint j)
        where TLanes : struct, ILanes<TLanes, T>;
}
