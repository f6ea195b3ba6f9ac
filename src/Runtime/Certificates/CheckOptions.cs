namespace Spingarn;

/// <summary>What you know about a problem and the checker cannot see. It takes these on trust, for the lower bound only.</summary>
public sealed record CheckOptions
{
    /// <summary>A distance from the certificate's solution within which a true solution lies.</summary>
    public double? SolutionRadius
    {
        get;
        init => field = value is null or >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(SolutionRadius), value, "The radius must be zero or more.");
    }

    /// <summary>A constant μ for which Σf_i is μ-strongly convex.</summary>
    public double? StrongConvexity
    {
        get;
        init => field = value is null or (> 0 and < double.PositiveInfinity) ? value
            : throw new ArgumentOutOfRangeException(nameof(StrongConvexity), value, "The constant must be positive and finite.");
    }
}
