using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Diagnostics;

/// <summary>Every diagnostic. docs/diagnostics.md has an entry for each.</summary>
internal static class Rules
{
    private const string Category = "Spingarn";

    // The page ships in the package under this path. Prefix it with the manual's address once it has one.
    private const string Help = "docs/diagnostics.md#";

    // A class with an error has no solver, so silencing the error would only hide the reason.
    private const string Fixed = WellKnownDiagnosticTags.NotConfigurable;

    public static readonly DiagnosticDescriptor NotPartial = new(
        "SPG001", "A problem must be partial",
        "'{0}' must be declared partial, so that the solver of '{1}' can be added to it",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg001", customTags: Fixed);

    public static readonly DiagnosticDescriptor NoTerm = new(
        "SPG002", "A problem needs a term",
        "'{0}' has no term: mark a field, a property or a method with [Smooth] or [Prox]",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg002", customTags: Fixed);

    public static readonly DiagnosticDescriptor NotAFunction = new(
        "SPG003", "The member holds no function of this kind",
        "'{0}' is marked [{1}], so it must be a readable field or property whose type is a class that implements {2}<T>, or an array or list of such",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg003", customTags: Fixed);

    public static readonly DiagnosticDescriptor WrongSignature = new(
        "SPG004", "The method has the wrong signature",
        "'{0}' must have the signature '{1}'",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg004", customTags: Fixed);

    public static readonly DiagnosticDescriptor ScalarType = new(
        "SPG005", "The terms must all use float or all use double",
        "'{0}' computes in {1}, but {2}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg005", customTags: Fixed);

    public static readonly DiagnosticDescriptor InvalidLipschitz = new(
        "SPG006", "The Lipschitz constant is not valid",
        "The Lipschitz constant of '{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg006", customTags: Fixed);

    public static readonly DiagnosticDescriptor MemberNotFound = new(
        "SPG007", "A named member does not exist",
        "{0} of '{1}' must name {2} that this class can use",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg007", customTags: Fixed);

    public static readonly DiagnosticDescriptor NoGradient = new(
        "SPG008", "The method cannot be differentiated",
        "'{0}' cannot be differentiated because of {1}; supply Gradient, the name of a method '{2}'",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg008", customTags: Fixed);

    public static readonly DiagnosticDescriptor InvalidDimension = new(
        "SPG009", "The dimension is not valid",
        "Dimension must be a positive constant; leave it out to choose the dimension at run time",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg009", customTags: Fixed);

    public static readonly DiagnosticDescriptor InvalidTerm = new(
        "SPG010", "The index of a term is not valid",
        "The Term of '{0}' {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg010", customTags: Fixed);

    public static readonly DiagnosticDescriptor TwoPrimaries = new(
        "SPG011", "Only one term can be primary",
        "'{0}' and '{1}' are both primary, but a solve returns one point",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg011", customTags: Fixed);

    public static readonly DiagnosticDescriptor UnsupportedClass = new(
        "SPG012", "The class cannot hold a solver",
        "'{0}' cannot be a problem, because {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg012", customTags: Fixed);

    public static readonly DiagnosticDescriptor MisplacedArgument = new(
        "SPG013", "The argument applies only to methods",
        "{0} applies only to a method; '{1}' holds a function that has its own",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg013", customTags: Fixed);

    public static readonly DiagnosticDescriptor InvalidMap = new(
        "SPG014", "The term cannot apply to a linear map",
        "'{0}' cannot apply to a linear map: {1}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg014", customTags: Fixed);

    public static readonly DiagnosticDescriptor OtherGenerator = new(
        "SPG015", "The problem needs a member that another generator writes",
        "'{0}' needs {1}, which another source generator writes and Spingarn's cannot see; declare the member yourself, or as a partial property",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg015", customTags: Fixed);

    public static readonly DiagnosticDescriptor OldLanguage = new(
        "SPG016", "The language version is too low",
        "The solver of '{0}' needs C# {1} or later, but the project's LangVersion is {2}",
        Category, DiagnosticSeverity.Error, isEnabledByDefault: true, helpLinkUri: Help + "spg016", customTags: Fixed);

    public static readonly DiagnosticDescriptor CalledAsWritten = new(
        "SPG100", "The function is called, not inlined",
        "'{0}' is called as written, not fused into the loop, because {1}",
        Category, DiagnosticSeverity.Info, isEnabledByDefault: true, helpLinkUri: Help + "spg100");

    public static readonly ImmutableArray<DiagnosticDescriptor> All = ImmutableArray.Create(
        NotPartial, NoTerm, NotAFunction, WrongSignature, ScalarType, InvalidLipschitz, MemberNotFound, NoGradient, InvalidDimension,
        InvalidTerm, TwoPrimaries, UnsupportedClass, MisplacedArgument, InvalidMap, OtherGenerator, OldLanguage, CalledAsWritten);
}
