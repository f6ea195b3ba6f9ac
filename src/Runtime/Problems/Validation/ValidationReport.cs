namespace Spingarn;

/// <summary>What sampling a problem's functions found.</summary>
public sealed class ValidationReport
{
    internal ValidationReport(List<ValidationFinding> findings) => Findings = findings.AsReadOnly();

    /// <summary>Whether every function could be sampled and none showed a fault. That is evidence, not proof.</summary>
    public bool IsValid => Findings.Count == 0;

    /// <summary>At most one finding of each kind for each function, those of the smooth functions first.</summary>
    public IReadOnlyList<ValidationFinding> Findings { get; }

    /// <summary>The verdict, and a line for each finding.</summary>
    public override string ToString() => IsValid ? "Valid: no sample showed a fault" : "Invalid:" + string.Concat(Findings.Select(finding => $"{Environment.NewLine}  {finding}"));
}
