namespace Spingarn;

/// <summary>One fault of one function.</summary>
public sealed class ValidationFinding
{
    internal ValidationFinding(string member, ValidationFindingKind kind, string message) => (Member, Kind, Message) = (member, kind, message);

    /// <summary>The name of the member that holds the function, with its index if the member is an array.</summary>
    public string Member { get; }

    /// <summary>The kind of fault.</summary>
    public ValidationFindingKind Kind { get; }

    /// <summary>What was observed, with the figures. The wording may change between versions.</summary>
    public string Message { get; }

    /// <summary>The member and the message in one line.</summary>
    public override string ToString() => $"{Member}: {Message}";
}
