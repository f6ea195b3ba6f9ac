namespace Spingarn;

/// <summary>Tells long work when to stop.</summary>
internal interface IInterrupter
{
    /// <summary>Whether time is up or the caller has cancelled. Once true, it stays so for the rest of the solve.</summary>
    bool IsDue { get; }
}
