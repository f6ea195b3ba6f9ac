namespace Spingarn;

/// <summary>Work in numbered pieces, which may run in any order and at the same time.</summary>
internal interface IPieces
{
    /// <param name="piece">The piece.</param>
    /// <param name="worker">Which thread this is, from zero for the caller's. No two pieces have one worker at the same time.</param>
    void Run(int piece, int worker);
}
