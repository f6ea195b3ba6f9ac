namespace Spingarn;

/// <summary>Why an instance of a batch did not get its result in a lane.</summary>
internal enum LaneRefusal : byte
{
    /// <summary>It did.</summary>
    None,
    Problem,
    Options,
    Smooth,
    Prox,
    Data,
    Unsettled,
}

/// <summary>Puts a <see cref="LaneRefusal"/> into words.</summary>
internal static class LaneRefusals
{
    public static string? Reason(this LaneRefusal refusal) => refusal switch
    {
        LaneRefusal.Problem =>
            "Lanes take at most 16 coordinates, and single members that hold objects, with no map and no declared constant.",
        LaneRefusal.Options => "Lanes need the default method and a relative tolerance.",
        LaneRefusal.Smooth => "Lanes need every smooth term to give a constant Hessian, and to have no rounding of its own.",
        LaneRefusal.Prox => "Lanes take only boxes, with either L1 norms or one simplex.",
        LaneRefusal.Data => "Lanes need curvature in every coordinate, and bounds that leave room.",
        LaneRefusal.Unsettled => "The lane did not settle: the Hessian is nearly singular, or the tolerance is near the rounding.",
        _ => null,
    };
}
