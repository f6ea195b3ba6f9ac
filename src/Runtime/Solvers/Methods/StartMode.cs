namespace Spingarn;

/// <summary>What a solve takes over from the one before it.</summary>
internal enum StartMode
{
    /// <summary>Nothing.</summary>
    Cold,

    /// <summary>The duals and the steps.</summary>
    Warm,

    /// <summary>The whole state, because x is still the point that it returned.</summary>
    Resume,
}
