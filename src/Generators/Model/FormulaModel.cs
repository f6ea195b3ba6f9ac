namespace Spingarn.Generators.Model;

/// <summary>A per-coordinate method.</summary>
/// <param name="Call">A call of it on <c>x</c>, <c>step</c> and <c>i</c>.</param>
/// <param name="Vector">Its translation, if it has one.</param>
internal sealed record FormulaModel(string Call, VectorFormula? Vector);

/// <summary>A method as straight-line code on lanes.</summary>
/// <param name="Name">A name for its struct that no member has.</param>
/// <param name="CaptureName">A name for the method that fills the struct.</param>
/// <param name="Description">What it computes, for a comment.</param>
/// <param name="Steps">The steps, of which the last is the result.</param>
internal sealed record VectorFormula(string Name, string CaptureName, string Description, EquatableArray<FormulaStep> Steps)
{
    /// <summary>The largest dimension at which the index may be used as a number.</summary>
    public static int LargestIndex(bool isDouble) => isDouble ? 1 << 26 : 1 << 20;
}

/// <summary>One node of a formula, with the positions of its operands among the steps, and a constant as its bits.</summary>
internal sealed record FormulaStep(string Operation, EquatableArray<int> Operands, string Text, long Bits)
{
    /// <summary>What the user calls it, or its slope is called.</summary>
    public string? Name { get; init; }

    /// <summary>The user's line that it comes from.</summary>
    public string? Source { get; init; }
}
