using Microsoft.CodeAnalysis;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Differentiation;

/// <summary>The source of a derivative, or else the expression that prevents one and a phrase that names it.</summary>
internal sealed record Derivation(IReadOnlyList<string>? Lines, Location? FaultLocation, string? Fault);

/// <summary>Differentiates a user's method in reverse mode, without a tape.</summary>
internal static class Differentiator
{
    /// <summary>
    /// Writes a private member of the host: <c>void name(ReadOnlySpan&lt;T&gt; x, Span&lt;T&gt; gradient)</c> for a method on
    /// the whole vector, and <c>T name(T x, int i)</c> for a method on one coordinate.
    /// </summary>
    public static Derivation Derive(Host host, IMethodSymbol method, string name)
    {
        try
        {
            Routine routine = new Lowering(host, new Effects(host), new Spelling(host.Compilation, host.Type)).Lower(method);
            Activity.Analyze(routine);
            return new(GradientWriter.Write(routine, name, host.NewName), null, null);
        }
        catch (NotDifferentiableException fault)
        {
            return new(null, fault.Location ?? method.Locations.FirstOrDefault(), fault.Message);
        }
        catch (InsufficientExecutionStackException)
        {
            return new(null, method.Locations.FirstOrDefault(), "a method that is nested this deeply");
        }
    }
}
