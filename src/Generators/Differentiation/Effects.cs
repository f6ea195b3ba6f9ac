using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Differentiation;

/// <summary>Finds the side effects in methods that a derivative would call more than once.</summary>
internal sealed class Effects(Host host)
{
    private readonly HashSet<IMethodSymbol> inspected = new(SymbolEqualityComparer.Default);

    /// <summary>What an assignment, an increment or a decrement changes.</summary>
    public static IOperation? Target(IOperation operation) => (operation as IAssignmentOperation)?.Target ?? (operation as IIncrementOrDecrementOperation)?.Target;

    /// <summary>Whether it is an assertion or an argument check of the framework, which changes no value.</summary>
    public static bool IsCheck(IMethodSymbol method) => method.ContainingType.Is("System.Diagnostics", "Debug")
        || (method.Name.StartsWith("ThrowIf", StringComparison.Ordinal) && method.ContainingNamespace?.ToDisplayString() == "System");

    /// <summary>Rejects a method that is seen to change state. One without source is trusted, unless it is of a kind known to do so.</summary>
    public void RequireRepeatable(IMethodSymbol? method, IOperation at)
    {
        if (method is not null && HasEffect(method))
        {
            throw new NotDifferentiableException(at, $"the use of '{(method.AssociatedSymbol ?? method).Name}', whose side effects would be repeated");
        }
    }

    private static bool IsKnownToChange(IMethodSymbol method) => method.ContainingType is { } type && method.MethodKind == MethodKind.Ordinary
        && (method.Name == "MoveNext" || (method.ReturnsVoid && method.DeclaringSyntaxReferences.IsEmpty && !IsCheck(method))
            || type.Is("System", "Random") || type.Is("System.Threading", "Interlocked") || type.Is("System.Security.Cryptography", "RandomNumberGenerator")
            || (type.ContainingNamespace?.ToDisplayString() is "System.Collections" or "System.Collections.Generic" or "System.Collections.Concurrent"
                && method.Name is "Add" or "TryAdd" or "Remove" or "Pop" or "Dequeue" or "TryPop" or "TryDequeue"));

    // An array is the method's own if it is in a local that was given a new one and is never assigned again.
    private static bool IsOwn(IOperation target, IBlockOperation body) => target switch
    {
        ILocalReferenceOperation local => !local.Local.IsRef,
        IParameterReferenceOperation reference => reference.Parameter.RefKind == RefKind.None && !reference.Parameter.IsPrimary(),
        IDiscardOperation or IDeclarationExpressionOperation => true,
        ITupleOperation tuple => tuple.Elements.All(element => IsOwn(element, body)),
        IMemberReferenceOperation { Instance: IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } } => true,
        IArrayElementReferenceOperation { ArrayReference: ILocalReferenceOperation array } =>
            body.Descendants().OfType<IVariableDeclaratorOperation>().Any(declarator => Names(declarator.Symbol, array) && declarator.Initializer?.Value is IArrayCreationOperation)
            && !body.Descendants().Any(operation => Target(operation) is ILocalReferenceOperation other && Names(other.Local, array)),
        _ => false,
    };

    private static bool Names(ILocalSymbol local, ILocalReferenceOperation reference) => SymbolEqualityComparer.Default.Equals(local, reference.Local);

    private bool HasEffect(IMethodSymbol method)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return IsKnownToChange(method) || (inspected.Add(method.OriginalDefinition) && host.BodyOf(method) is { } body && body.Descendants().Any(operation => operation switch
        {
            IInvocationOperation call => HasEffect(call.TargetMethod),
            IPropertyReferenceOperation { Property.GetMethod: { } getter } => HasEffect(getter),
            IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => !IsOwn(argument.Value, body),
            _ => Target(operation) is { } target && !IsOwn(target, body),
        }));
    }
}
