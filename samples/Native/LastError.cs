using System.Text.Unicode;

/// <summary>Why this thread's last failed call failed.</summary>
internal static class LastError
{
    [ThreadStatic]
    private static string? message;

    /// <summary>Turns an exception into an outcome, without throwing another.</summary>
    public static Outcome Record(Exception error)
    {
        try
        {
            message = error.Message;
        }
        catch (OutOfMemoryException)
        {
            message = "Out of memory.";
        }

        return error is ArgumentException ? Outcome.BadArgument : Outcome.Failed;
    }

    /// <summary>Records a solve that ended without an answer.</summary>
    public static Outcome Record(Spingarn.SolveStatus status)
    {
        message = $"The solve ended in {status}.";
        return Outcome.NotConverged;
    }

    /// <summary>Writes as many whole characters as fit, in UTF-8, and then a zero.</summary>
    public static void CopyTo(Span<byte> buffer)
    {
        Utf8.FromUtf16(message, buffer[..^1], out _, out int written);
        buffer[written] = 0;
    }
}
