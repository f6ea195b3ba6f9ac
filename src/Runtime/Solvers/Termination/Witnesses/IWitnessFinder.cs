using System.Collections.Immutable;

namespace Spingarn;

/// <summary>The search for a witness, as the schedule sees it. A witness counts only when it passes the checker's own test.</summary>
internal interface IWitnessSearch
{
    /// <summary>The iteration of the first look.</summary>
    int FirstLook { get; }

    /// <summary>What the iterates have done since the last look, or over the whole solve if this look is the last.</summary>
    (bool StaysApart, bool RunsOff) Observe(bool isLast);

    /// <summary>Looks for proof that the constraints have no point in common.</summary>
    bool FindGap(Limits limits);

    /// <summary>Looks for a ray along which the objective falls without limit.</summary>
    bool FindRay(Limits limits);
}

/// <summary>Turns a method's iterates into proof that there is no solution.</summary>
internal interface IWitnessFinder<T> : IWitnessSearch
{
    /// <summary>The point between the constraints, or the start of the ray.</summary>
    ReadOnlySpan<T> Point { get; }

    ReadOnlySpan<T> Direction { get; }

    /// <summary>Each term's part in the proof of a gap, or none if the point alone gives it.</summary>
    ImmutableArray<TermCertificate> Normals();
}
