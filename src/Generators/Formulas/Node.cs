namespace Spingarn.Generators.Formulas;

/// <summary>One value of a formula in every lane. A <see cref="Graph"/> makes each distinct node once, so they compare by reference.</summary>
/// <param name="id">Its place in the graph, after all its operands.</param>
/// <param name="operation">An operator, a function of <see cref="Math"/>, or one of the constants here.</param>
/// <param name="operands">What it is computed from.</param>
/// <param name="text">For a captured value or an element, the C# expression that gives the value or the array.</param>
/// <param name="value">For a constant, its value.</param>
internal sealed class Node(int id, string operation, Node[] operands, string text, double value)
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

    public int Id => id;

    public string Operation => operation;

    public IReadOnlyList<Node> Operands => operands;

    public string Text => text;

    public double Value => value;

    public bool IsChoice => operation is IfLess or IfAtMost or IfEqual;

    public bool Is(double constant) => operation == Constant && value == constant;
}
