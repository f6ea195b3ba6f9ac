namespace Spingarn.Generators.Model;

/// <summary>The operations of a formula that are neither operators nor functions of <see cref="Math"/>.</summary>
internal static class LaneOperation
{
    public const string Constant = "constant";
    public const string X = "x";
    public const string Step = "step";
    public const string Index = "index";
    public const string Captured = "captured";
    public const string Element = "element";

    /// <summary>A derivative, of which the lanes that are not finite go to the scalar method. The other operands are the elements that it reads.</summary>
    public const string Repair = "Repair";

    // Each compares its first two operands, and chooses between the other two.
    public const string IfLess = "IfLess";
    public const string IfAtMost = "IfAtMost";
    public const string IfEqual = "IfEqual";
}
