namespace Spingarn;

/// <summary>Unwinds long work up to the solve that opened the <see cref="InterruptionScope"/>, which turns it into a status.</summary>
internal sealed class InterruptedException() : OperationCanceledException("The solve has reached its time limit, or was cancelled.");
