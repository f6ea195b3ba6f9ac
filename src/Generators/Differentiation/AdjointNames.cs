namespace Spingarn.Generators.Differentiation;

/// <summary>For each variable of a selection, a local with the iteration that its value came from, which is 0 for the initial value.</summary>
internal sealed record Stamps(Carried Carried, string Counter, Dictionary<Variable, string> Of);

/// <summary>The locals that a reverse sweep adds to those of its routine.</summary>
internal sealed class AdjointNames
{
    public AdjointNames(Routine routine)
    {
        Active = [.. routine.Locals.Prepend(routine.Input).Where(variable => variable is { IsActive: true, IsReal: true })];
        Adjoints = Active.ToDictionary(variable => variable, variable => routine.Names.New($"d_{variable}"));
        foreach (Loop loop in Step.Flatten(routine.Steps).OfType<Loop>().Where(loop => loop.Carried.Any(carried => carried.Selection is not null)))
        {
            Counters[loop] = routine.Names.New("iteration");
            foreach (Carried carried in loop.Carried.Where(carried => carried.Selection is not null))
            {
                Selections.Add(new(carried, Counters[loop], carried.Selection!.ToDictionary(variable => variable, variable => routine.Names.New($"{variable}_from"))));
            }
        }
    }

    /// <summary>The variables that have an adjoint, in order.</summary>
    public Variable[] Active { get; }

    public Dictionary<Variable, string> Adjoints { get; }

    public Dictionary<Loop, string> Counters { get; } = [];

    public List<Stamps> Selections { get; } = [];
}
