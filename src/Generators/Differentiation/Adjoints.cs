using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// The adjoints while a reverse sweep is being written. One that nothing has added to is known to be zero and has no
/// local, and one that equals another shares that one's.
/// </summary>
/// <param name="reversal">Knows the block that each variable belongs to.</param>
/// <param name="number">The type of the adjoints.</param>
internal sealed class Adjoints(Reversal reversal, string number)
{
    private readonly Dictionary<Variable, Variable> present = [];
    private readonly Dictionary<Variable, Variable> locals = [];
    private readonly Dictionary<List<Step>, List<Statement>> outputs = [];
    private readonly Stack<List<Step>> open = new();

    /// <summary>The user's line that is being reversed.</summary>
    public string? Source { get; set; }

    /// <summary>The variable that now holds an adjoint, or null if that is zero.</summary>
    public Variable? this[Variable primal] => present.TryGetValue(primal, out Variable adjoint) ? adjoint : null;

    /// <summary>The statements that reverse a block.</summary>
    public List<Statement> Within(List<Step> block, Action reverse)
    {
        outputs[block] = [];
        open.Push(block);
        reverse();
        open.Pop();
        return outputs[block];
    }

    public void Emit(Statement statement) => outputs[open.Peek()].Add(statement with { Source = statement.Source ?? Source });

    /// <summary>The adjoint in a local of its own, which inner blocks can add to.</summary>
    public Variable Own(Variable primal)
    {
        Variable local = LocalFor(primal);
        if (this[primal] != local)
        {
            outputs[reversal.HomeOf(primal)!].Add(new Simple(local, this[primal] is { } shared ? $"{shared}" : (Code)$"0"));
            present[primal] = local;
        }

        return local;
    }

    public void Add(Variable primal, Code change)
    {
        if (!primal.IsActive)
        {
            return;
        }

        Variable? before = this[primal];
        Variable local = LocalFor(primal);
        if (before == local || reversal.HomeOf(primal) != open.Peek())
        {
            Emit(new Simple(Own(primal), change) { Operator = "+=" });
            return;
        }

        Emit(new Simple(local, before is null ? change : $"{before} + {change}"));
        present[primal] = local;
    }

    /// <summary>Adds another adjoint, which must be complete.</summary>
    public void Add(Variable primal, Variable adjoint)
    {
        if (primal.IsActive && this[primal] is null && reversal.HomeOf(primal) == open.Peek())
        {
            present[primal] = adjoint;
        }
        else
        {
            Add(primal, $"{adjoint}");
        }
    }

    private Variable LocalFor(Variable primal)
    {
        if (!locals.TryGetValue(primal, out Variable local))
        {
            locals[primal] = local = new(null, number) { Primal = primal };
        }

        return local;
    }
}
