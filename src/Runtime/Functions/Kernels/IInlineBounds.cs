using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>Marks a prox that clips each coordinate, and so comes last when separable terms are merged.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IInlineBounds;
