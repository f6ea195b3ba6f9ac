using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Spingarn.Generators.Semantics;

/// <summary>Finds the side effects in code that a derivative would run more than once.</summary>
internal sealed class Effects(Host host)
{
    private readonly Dictionary<IMethodSymbol, bool> known = new(SymbolEqualityComparer.Default);

    /// <summary>What an assignment, an increment or a decrement changes.</summary>
    public static IOperation? Target(IOperation operation) =>
        (operation as IAssignmentOperation)?.Target ?? (operation as IIncrementOrDecrementOperation)?.Target;

    /// <summary>What an operation may change: its target, or the variable that it passes by reference.</summary>
    public static IOperation? Changed(IOperation operation) =>
        operation is IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument ? argument.Value : Target(operation);

    /// <summary>Whether it is an assertion or an argument check of the framework, which changes no value.</summary>
    public static bool IsCheck(IMethodSymbol method) => method.ContainingType.Is("System.Diagnostics", "Debug")
        || (method.Name.StartsWith("ThrowIf", StringComparison.Ordinal) && method.ContainingNamespace?.ToDisplayString() == "System");

    /// <summary>Whether a method is seen to change state. One without source is trusted, unless its kind is known to do so.</summary>
    public bool HasEffect(IMethodSymbol? method)
    {
        if (method is null)
        {
            return false;
        }

        if (!known.TryGetValue(method, out bool result))
        {
            known[method] = result = HasEffect(method, new(SymbolEqualityComparer.Default));
        }

        return result;
    }

    /// <summary>Whether code changes anything that it has not declared itself.</summary>
    public bool HasEffect(IOperation code) => HasEffect(code, new(SymbolEqualityComparer.Default));

    // An array is the code's own if it is in a local that was given a new one and is never assigned again.
    private static bool IsOwn(IOperation target, IOperation code) => target switch
    {
        ILocalReferenceOperation { Local: var local } => !local.IsRef && local.IsDeclaredIn(code.Syntax),
        IParameterReferenceOperation { Parameter: var parameter } => parameter.RefKind == RefKind.None && !parameter.IsPrimary()
            && (code is IBlockOperation || parameter.IsDeclaredIn(code.Syntax)),
        IDiscardOperation or IDeclarationExpressionOperation => true,
        ITupleOperation tuple => tuple.Elements.All(element => IsOwn(element, code)),
        IMemberReferenceOperation { Instance: var instance } when IsBeingInitialized(instance) => true,
        IFieldReferenceOperation { Instance: { Type.IsValueType: true } instance } => IsOwn(instance, code),
        IArrayElementReferenceOperation { ArrayReference: ILocalReferenceOperation array } =>
            code.Descendants().OfType<IVariableDeclaratorOperation>()
                .Any(declarator => Names(declarator.Symbol, array) && declarator.Initializer?.Value is IArrayCreationOperation)
            && !code.Descendants().Any(operation => Target(operation) is ILocalReferenceOperation other && Names(other.Local, array)),
        _ => false,
    };

    private static bool IsBeingInitialized(IOperation? instance) =>
        instance is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver };

    private static bool Names(ILocalSymbol local, ILocalReferenceOperation reference) =>
        SymbolEqualityComparer.Default.Equals(local, reference.Local);

    private bool IsKnownToChange(IMethodSymbol method)
    {
        if (method is not { ContainingType: { } type, MethodKind: MethodKind.Ordinary })
        {
            return false;
        }

        bool isCollection = type.ContainingNamespace?.ToDisplayString()
            is "System.Collections" or "System.Collections.Generic" or "System.Collections.Concurrent";
        return method.Name == "MoveNext"
            || (method.ReturnsVoid && !host.Declares(method) && !IsCheck(method) && method.Parameters.All(parameter => parameter.RefKind != RefKind.Out))
            || type.Is("System", "Random")
            || type.Is("System.Threading", "Interlocked")
            || type.Is("System.Security.Cryptography", "RandomNumberGenerator")
            || (isCollection && method.Name is "Add" or "TryAdd" or "Remove" or "Pop" or "Dequeue" or "TryPop" or "TryDequeue");
    }

    private bool HasEffect(IMethodSymbol method, HashSet<IMethodSymbol> visited)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return IsKnownToChange(method) || (visited.Add(method.OriginalDefinition) && host.BodyOf(method) is { } body && HasEffect(body, visited));
    }

    private bool HasEffect(IOperation code, HashSet<IMethodSymbol> visited) => code.DescendantsAndSelf().Any(operation => operation switch
    {
        IInvocationOperation call => !call.IsOmitted() && !IsBeingInitialized(call.Instance) && HasEffect(call.TargetMethod, visited),
        IMethodReferenceOperation group => HasEffect(group.Method, visited),
        IPropertyReferenceOperation { Property.GetMethod: { } getter } => HasEffect(getter, visited),
        _ => Changed(operation) is { } target && !IsOwn(target, code),
    });
}
