namespace Spingarn.Generators.Model;

/// <summary>The operations of a formula that are neither operators nor functions of <see cref="Math"/>.</summary>
internal static class LaneOperation
{
    public const string Constant = "constant";
    public const string X = "x";
    public const string Step = "step";
    public const string Index = "index";
    public const string Captured = "captured";

    // The coordinate's element of an array of the scalar type, of a list of it, and of an array of truth values.
    public const string Element = "element";
    public const string ListElement = "listElement";
    public const string FlagElement = "flagElement";

    /// <summary>A derivative, of which the lanes that are not finite go to the scalar method. The other operands are the elements that it reads.</summary>
    public const string Repair = "Repair";

    // Each compares its first two operands, and chooses between the other two.
    public const string IfLess = "IfLess";
    public const string IfAtMost = "IfAtMost";
    public const string IfEqual = "IfEqual";

    public static bool IsElement(string operation) => operation is Element or ListElement or FlagElement;
}
