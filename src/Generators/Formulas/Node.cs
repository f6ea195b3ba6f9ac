using Spingarn.Generators.Model;

namespace Spingarn.Generators.Formulas;

/// <summary>One value of a formula in every lane. A <see cref="Graph"/> makes each distinct node once, so they compare by reference.</summary>
/// <param name="id">Its place in the graph, after all its operands.</param>
/// <param name="operation">An operator, a function of <see cref="Math"/>, or a <see cref="LaneOperation"/>.</param>
/// <param name="operands">What it is computed from.</param>
/// <param name="text">For a captured value or an element, the C# expression that gives the value or the array.</param>
/// <param name="value">For a constant, its value.</param>
internal sealed class Node(int id, string operation, Node[] operands, string text, double value)
{
    public int Id => id;

    public string Operation => operation;

    public IReadOnlyList<Node> Operands => operands;

    public string Text => text;

    public double Value => value;

    /// <summary>What the user first called it.</summary>
    public string? Name { get; set; }

    /// <summary>The user's line that first computed it.</summary>
    public string? Source { get; init; }

    public bool IsChoice => operation is LaneOperation.IfLess or LaneOperation.IfAtMost or LaneOperation.IfEqual;

    public bool Is(double constant) => operation == LaneOperation.Constant && value == constant;
}
