/// <summary>The <c>allocator_outcome</c> of allocator.h.</summary>
internal enum Outcome
{
    Ok = 0,
    NotConverged = 1,
    BadArgument = 2,
    Failed = 3,
}
