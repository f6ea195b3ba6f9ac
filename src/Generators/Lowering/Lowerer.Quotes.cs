using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Lowering;

// Lambdas, queries and other expressions that do not depend on x. They are copied token by token, with each name spelled
// by its symbol, and each variable from outside put through Passive.
internal sealed partial class Lowerer
{
    /// <summary>Whether an expression must be lowered piece by piece, and cannot be copied.</summary>
    private bool MustFollow(IOperation expression) => effects.HasEffect(expression) || expression.DescendantsAndSelf().Any(inner => inner switch
    {
        ILocalReferenceOperation { Local: var local } => !local.IsDeclaredIn(expression.Syntax) && IsTracked(PlaceOf(local, inner).Read()),
        IParameterReferenceOperation { Parameter: var parameter } => Bound(parameter) is { } place
            ? IsTracked(place.Read())
            : !parameter.IsDeclaredIn(expression.Syntax) && IsTracked(frame.This?.Read()),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => IsTracked(frame.This?.Read()),
        IInvocationOperation call => call.TargetMethod.MethodKind == MethodKind.LocalFunction,
        _ => false,
    });

    private Variable Quote(IOperation expression)
    {
        bool Leaks(SyntaxNode node) => node is SingleVariableDesignationSyntax or AwaitExpressionSyntax;
        bool IsClosed(SyntaxNode node) => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax or SwitchExpressionArmSyntax;

        // An operation that the compiler made up shares its syntax with one that means something else.
        bool isWritten = !expression.IsImplicit || expression is IDelegateCreationOperation or { Syntax: CollectionExpressionSyntax };
        if (!isWritten || expression.Type is null || expression.Syntax is not ExpressionSyntax syntax || syntax.DescendantNodes(node => !IsClosed(node)).Any(Leaks))
        {
            throw Unsupported(expression);
        }

        foreach (IOperation inner in expression.DescendantsAndSelf())
        {
            Import((inner as IInvocationOperation)?.TargetMethod ?? (inner as IMemberReferenceOperation)?.Member, inner);
        }

        var code = new Code();
        Transcribe(syntax, expression, code);
        if (effects.HasEffect(expression))
        {
            throw new NotDifferentiableException(expression, "this expression, whose side effects would be repeated");
        }

        Variable result = Compute(TypeOf(expression), code, expression, code.Reads.Any(value => value.IsOwn) ? Cost.Once : Cost.Declared);
        result.IsOwn = result.Type is { IsReferenceType: true }
            && expression is IObjectCreationOperation or IArrayCreationOperation or { Syntax: CollectionExpressionSyntax };
        return result;
    }

    /// <summary>Brings an extension member into the scope of the generated file.</summary>
    private void Import(ISymbol? member, IOperation at)
    {
        if (member is IMethodSymbol { IsExtensionMethod: true } || member?.ContainingType.IsExtensionBlock() == true)
        {
            imports.Add(spelling.Type(member.ContainingType.Nesting()[0], at));
        }
    }

    private void Transcribe(SyntaxNode node, IOperation whole, Code code)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (Respell(node, whole) is { } spelled)
        {
            code.AppendFormatted(spelled);
            return;
        }

        SyntaxNodeOrToken? previous = null;
        foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
        {
            code.AppendLiteral(previous is { } before && before.Span.End < child.SpanStart ? " " : "");
            previous = child;
            if (child.AsNode() is not { } inner)
            {
                SyntaxToken token = child.AsToken();
                code.AppendLiteral(token.Text.Any(SyntaxFacts.IsNewLine) ? throw Unsupported(whole) : token.Text);
                if (token.IsKind(SyntaxKind.IdentifierToken) && node is not SimpleNameSyntax)
                {
                    facts.Learn(token.ValueText, Fact.IsQuotedName);
                }

                continue;
            }

            // The colons of "global::" would end the hole of an interpolated string.
            bool isHole = node is InterpolationSyntax hole && inner == hole.Expression;
            code.AppendLiteral(isHole ? "(" : "");
            Transcribe(inner, whole, code);
            code.AppendLiteral(isHole ? ")" : "");
        }
    }

    /// <summary>A node as generated code must write it, or null if its own tokens will do.</summary>
    private Code? Respell(SyntaxNode node, IOperation whole)
    {
        SemanticModel model = whole.SemanticModel!;
        if (node is LiteralExpressionSyntax or InvocationExpressionSyntax && model.GetConstantValue(node).Value is string text)
        {
            return $"{CSharpText.Literal(text)}";
        }

        if (node is ThisExpressionSyntax or BaseExpressionSyntax)
        {
            return node is ThisExpressionSyntax && frame.This is { } instance ? (Code)$"{Captured(instance.Read(), "self", whole)}" : throw Unsupported(whole);
        }

        bool isLabel = node.Parent is NameColonSyntax or NameEqualsSyntax;
        ISymbol? symbol = node is ExpressionSyntax && !isLabel ? model.GetSymbolInfo(node).Symbol : null;
        if (symbol is IFieldSymbol { IsImplicitlyDeclared: true, AssociatedSymbol: not null })
        {
            throw Unsupported(whole);
        }

        if (symbol is ITypeSymbol type && node is NameSyntax or MemberAccessExpressionSyntax)
        {
            return node is IdentifierNameSyntax { IsVar: true } ? null : (Code)$"{spelling.Type(frame.Types.Apply(type), whole)}";
        }

        if (symbol is null or IDiscardSymbol || node is not SimpleNameSyntax name || symbol.IsDeclaredIn(whole.Syntax))
        {
            return null;
        }

        return symbol switch
        {
            ILocalSymbol { HasConstantValue: true } constant => $"{Constant(constant.ConstantValue, constant.Type, whole)}",
            ILocalSymbol local => $"{Captured(PlaceOf(local, whole).Read(), local, local.Type, whole)}",
            IParameterSymbol parameter => $"{Captured(PlaceOf(parameter, whole).Read(), parameter, parameter.Type, whole)}",
            IMethodSymbol { MethodKind: MethodKind.LocalFunction } =>
                throw new NotDifferentiableException(whole, $"the use of the local function '{symbol.Name}' in a lambda or as a delegate"),
            _ => RespellMember(name, symbol, whole),
        };
    }

    private Code? RespellMember(SimpleNameSyntax name, ISymbol member, IOperation whole)
    {
        bool isQualified = name.Parent switch
        {
            MemberAccessExpressionSyntax access => access.Name == name,
            AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax initializer } assignment => assignment.Left == name
                && initializer.Kind() is SyntaxKind.ObjectInitializerExpression or SyntaxKind.WithInitializerExpression,
            var other => other is MemberBindingExpressionSyntax,
        };
        if (isQualified || name.Ancestors().OfType<ExpressionColonSyntax>().Any())
        {
            spelling.Require((member as IMethodSymbol)?.ReducedFrom ?? member, null, whole);
            return null;
        }

        Variable? instance = member.IsStatic ? null : Captured((frame.This ?? throw Unsupported(whole)).Read(), "self", whole);
        Code code = Access(member, instance, whole);
        if (name is GenericNameSyntax generic)
        {
            Transcribe(generic.TypeArgumentList, whole, code);
        }

        return code;
    }

    private Variable Captured(Variable value, ISymbol variable, ITypeSymbol type, IOperation whole)
    {
        // The copy that a lambda gets would not see a later assignment.
        IOperation method = whole;
        while (method.Parent is not null)
        {
            method = method.Parent;
        }

        bool Mentions(IOperation target) => target.DescendantsAndSelf().Any(inner =>
            variable.HasDefinitionOf((ISymbol?)(inner as ILocalReferenceOperation)?.Local ?? (inner as IParameterReferenceOperation)?.Parameter));
        bool Assigns(IOperation inner) => Effects.Changed(inner) is { } target and not (IDeclarationExpressionOperation or IArrayElementReferenceOperation) && Mentions(target);

        if (MayRunLater(whole) && method.Descendants().Any(Assigns))
        {
            throw new NotDifferentiableException(whole, $"a lambda or a query that is kept while '{variable.Name}' can change");
        }

        // The declared type has the names of a tuple's items.
        Variable copy = Captured(value, variable.Name, whole);
        return copy.Type is { IsTupleType: true } ? Cast(copy, frame.Types.Apply(type), isChecked: false, whole) : copy;
    }

    // A lambda keeps a variable of its own, which no later iteration overwrites and no hot loop shares.
    private Variable Captured(Variable value, string name, IOperation whole)
    {
        if (value is { IsActive: true } or Window { Region.IsActive: true })
        {
            throw new NotDifferentiableException(
                whole, $"the use of '{name}', which depends on x, in a lambda, a query or another expression that is not followed");
        }

        return value == self ? self : Duplicate(Passive(value, whole), name, whole);
    }

    /// <summary>Whether a lambda in the expression could be called after the calls that it is passed to have given their data.</summary>
    private static bool MayRunLater(IOperation expression)
    {
        if (!expression.Syntax.DescendantNodesAndSelf().Any(node => node is AnonymousFunctionExpressionSyntax or QueryExpressionSyntax))
        {
            return false;
        }

        for (IOperation? user = expression; user is not null; user = user.Parent)
        {
            bool isData = user.Type is IArrayTypeSymbol or { IsUnmanagedType: true } || user.Type.Is("System.Collections.Generic", "List`1");
            if (user is IInvocationOperation && isData)
            {
                return false;
            }

            if (user != expression && user is not (IArgumentOperation or IConversionOperation or IInvocationOperation))
            {
                break;
            }
        }

        return true;
    }
}
