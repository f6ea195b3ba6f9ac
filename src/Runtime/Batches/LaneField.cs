namespace Spingarn;

/// <summary>What a lane holds for each coordinate.</summary>
internal enum LaneField
{
    /// <summary>c, the gradient at the origin.</summary>
    Offset,

    /// <summary>The weight of |x_j|.</summary>
    Weight,
    Lower,
    Upper,
    Point,
    Gradient,

    /// <summary>The subgradient of the norms and sets that comes nearest to cancelling the gradient.</summary>
    Subgradient,

    /// <summary>
    /// The interval that the present face leaves the coordinate, on which the penalty is linear. One that is held has a single
    /// point.
    /// </summary>
    FaceLower,
    FaceUpper,

    /// <summary>The penalty's slope on that interval.</summary>
    FaceSlope,

    /// <summary>The Newton step.</summary>
    Direction,

    /// <summary>How the Newton step answers a change in the multiplier of the sum.</summary>
    Response,

    /// <summary>The share of the Newton step which takes the coordinate to the end of its interval, or one.</summary>
    Reach,

    /// <summary>√H_jj, which the two passes of the stop test share.</summary>
    RootCurvature,
    Count,
}
