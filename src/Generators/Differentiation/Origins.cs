using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Follows which element of x a variable is, if it is one. A running maximum that starts from an element meets that
/// element again at every point, and that is no tie.
/// </summary>
internal sealed class Origins
{
    private readonly Dictionary<Variable, Variable> indices;
    private readonly HashSet<Variable> carried;

    public Origins(Routine routine)
    {
        IEnumerable<Variable> elements = routine.Assignments.Where(step => step.Rule == Assignment.Element).Select(step => step.Target);
        indices = Reversal.Reach(elements, routine.Assignments.Where(step => step.Rule is Assignment.Copy or "Max" or "Min"))
            .ToDictionary(variable => variable, variable => new Variable(null, "int") { Name = (variable.Name ?? "element") + "Index" });
        carried = [.. Step.Flatten(routine.Steps).OfType<Loop>().SelectMany(loop => loop.Carried).Select(variable => variable.Current)];
    }

    /// <summary>For a step that compares a loop's running element with another element: the condition that they are not the same one.</summary>
    public Code? Differ(Assignment step) => step.Operands is { Length: 2 } x && x.All(indices.ContainsKey) && x.Any(carried.Contains)
        ? (Code)$"({indices[x[0]]} < 0 || {indices[x[0]]} != {indices[x[1]]})"
        : null;

    /// <summary>What notes the element that a step gives, or −1 for none.</summary>
    public IEnumerable<Statement> Track(Assignment step)
    {
        Code Of(Variable operand) => indices.TryGetValue(operand, out Variable index) ? $"{index}" : (Code)$"-1";

        Variable[] x = step.Operands;
        return !indices.TryGetValue(step.Target, out Variable target) ? [] :
        [
            new Simple(target, step.Rule switch
            {
                Assignment.Element => $"{x[0]}",
                Assignment.Copy => Of(x[0]),
                _ => $"{step.Target} == {x[0]} ? {Of(x[0])} : {Of(x[1])}",
            }),
        ];
    }
}
