namespace Spingarn.Generators.Model;

/// <summary>The annotated class, as the generated part must spell it.</summary>
/// <param name="Name">Its own name, for comments.</param>
/// <param name="FullName">Its name from <c>global::</c>.</param>
/// <param name="FileName">A name for the output that no other class gets, whatever the case.</param>
/// <param name="Namespace">Its namespace, or null for the global one.</param>
/// <param name="Declarations">The partial declarations that lead to it, the outermost first.</param>
/// <param name="TypeParameters">The type parameters in scope, which generated ones must not hide.</param>
/// <param name="KernelName">A name for the nested kernel that no member has.</param>
/// <param name="CreateSolverModifiers">The modifiers of <c>CreateSolver</c>, which may override or hide an inherited member.</param>
/// <param name="DescribeModifiers">The same for <c>Describe</c>.</param>
/// <param name="CanAddBatchSolver">Whether the name <c>CreateBatchSolver</c> is free.</param>
internal sealed record HostModel(
    string Name, string FullName, string FileName, string? Namespace, EquatableArray<string> Declarations, EquatableArray<string> TypeParameters,
    string KernelName, string CreateSolverModifiers, string DescribeModifiers, bool CanAddBatchSolver);
