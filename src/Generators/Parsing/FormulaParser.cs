using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Formulas;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads a per-coordinate method with its companion, and translates what it can.</summary>
internal static class FormulaParser
{
    /// <param name="context">The class being parsed.</param>
    /// <param name="function">The term so far. If its gradient is derived, it has the scalar derivative as its companion.</param>
    /// <param name="method">The marked method.</param>
    /// <param name="companion">Its gradient or value method, if the user wrote one.</param>
    /// <param name="isSmooth">Whether it is an f.</param>
    public static FunctionModel Parse(ParseContext context, FunctionModel function, IMethodSymbol method, IMethodSymbol? companion, bool isSmooth)
    {
        List<UntranslatableException> refusals = [];
        FormulaModel Formula(string call, IMethodSymbol source, string role, bool isDerived = false)
        {
            try
            {
                var graph = new Graph();
                Node result = Translator.Translate(context.Host, graph, source);
                if (isDerived && function.UsesTape)
                {
                    throw new UntranslatableException("a gradient that needs a tape");
                }

                string description = isDerived ? $"The derivative of {source.Name}" : source.Name;
                return new(call, new(context.Host.NewName(method.Name + role + "Lanes"), context.Host.NewName("Capture" + method.Name + role), description, Schedule.Steps(isDerived ? graph.Derivative(result) : result)));
            }
            catch (UntranslatableException refusal)
            {
                refusals.Add(refusal);
                return new(call, null);
            }
        }

        string tape = function.UsesTape ? ", " + DerivativeModel.Tape : "";

        // The formula that the loop runs comes first, so its obstacle is the one to report.
        FormulaModel main = !isSmooth ? Formula(Call(method), method, "Prox")
            : companion is not null ? Formula(Call(companion), companion, "Gradient")
            : Formula($"{function.Companion}(x, i{tape})", method, "Gradient", isDerived: true);
        FormulaModel? value = (isSmooth ? method : companion) is { } source ? Formula(Call(source), source, "Value") : null;
        if (refusals.Count > 0)
        {
            context.Report(Rules.CalledAsWritten, refusals[0].Location ?? method.Locations[0], method.Name, $"{refusals[0].Message} cannot be vectorized");
        }

        string arguments = method.ReturnType.ToDisplayString() + (main.Vector is null ? "" : ", " + main.Vector.Name);
        return function with
        {
            Shape = MemberShape.Formula,
            Form = main.Vector is null ? FunctionForm.Called : FunctionForm.Separable,
            Type = $"{Plumbing.Global}.{(isSmooth ? "Smooth" : "Prox")}Formula<{arguments}>",
            Description = "a formula for each coordinate",
            NeedsMask = true,
            Formula = main,
            Value = value,
        };
    }

    private static string Call(IMethodSymbol method) => $"{method.Access()}({string.Join(", ", method.Parameters.Select(parameter =>
        parameter.Ordinal == 0 ? "x" : parameter.Type.SpecialType == SpecialType.System_Int32 ? "i" : "step"))})";
}
