using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Formulas;

/// <summary>
/// Runs a per-coordinate method on symbols instead of numbers, which leaves its result as a graph. Only listed kinds of
/// operation pass, and none of them has a side effect, so computing both sides of a branch is safe.
/// </summary>
internal sealed partial class Translator
{
    private const int DeepestCall = 8;
    private const int MostCalls = 200;

    private readonly Host host;
    private readonly Graph graph;
    private readonly Arithmetic arithmetic;
    private Frame frame = new([], null, null);
    private int branches;
    private int depth;
    private int calls;

    // What is before the "?." whose right side is being translated.
    private Operand? accessed;

    private Translator(Host host, Graph graph, ITypeSymbol scalar)
    {
        this.host = host;
        this.graph = graph;
        arithmetic = new(graph, scalar, host.Compilation.GetSpecialType(SpecialType.System_Boolean), MayThrow);
    }

    /// <exception cref="UntranslatableException">The method has something that cannot run in lanes.</exception>
    public static Node Translate(Host host, Graph graph, IMethodSymbol method)
    {
        var translator = new Translator(host, graph, method.ReturnType);
        int largestIndex = VectorFormula.LargestIndex(method.ReturnType.SpecialType == SpecialType.System_Double);
        Operand[] arguments = [.. method.Parameters.Select(parameter => new Operand(parameter.Type)
        {
            Lanes = graph.Leaf(parameter.Ordinal == 0 ? LaneOperation.X : parameter.Type.SpecialType == SpecialType.System_Int32 ? LaneOperation.Index : LaneOperation.Step),
            Bound = largestIndex,
        })];
        IMethodSymbol exact = method.Dispatch(host.Type) is { } final && translator.Body(final) is not null
            ? final
            : throw new UntranslatableException("a body that is not in this project or can be overridden");
        IOperation body = translator.Body(exact)!;
        return translator.arithmetic.Lift(translator.Inline(exact, body, arguments), body);
    }

    // Uniform values are computed before the loop, where no branch guards them.
    private void MayThrow(IOperation at)
    {
        if (branches > 0 || frame.Returned is not null)
        {
            throw Arithmetic.Refuse(at, "the guarded expression, which could throw,");
        }
    }

    private IBlockOperation? Body(IMethodSymbol method) => method.IsGenericMethod || !method.IsDefinition ? null : host.BodyOf(method);

    /// <summary>Inlines the method that a call on the problem itself runs, or a static one.</summary>
    private Operand? TryInline(IMethodSymbol called, IOperation? instance, Operand[] arguments)
    {
        IMethodSymbol? method = instance?.Syntax is BaseExpressionSyntax ? called : called.Dispatch(instance is null ? null : host.Type);
        return instance is null or IInstanceReferenceOperation && method is not null && Body(method) is { } body ? Inline(method, body, arguments) : null;
    }

    private Operand Inline(IMethodSymbol method, IOperation body, Operand[] arguments)
    {
        (Frame caller, int outside) = (frame, branches);
        string? line = graph.Source;
        branches += caller.Returned is null ? 0 : 1;
        frame = new(new(SymbolEqualityComparer.Default), null, null);
        foreach (IParameterSymbol parameter in method.Definition().Parameters)
        {
            frame.Variables[parameter] = arguments[parameter.Ordinal];
        }

        Execute(++depth <= DeepestCall && ++calls <= MostCalls ? body : throw new UntranslatableException($"the recursion in '{method.Name}'", body));
        Operand result = frame.Result ?? throw Arithmetic.Refuse(body, "the method without a result");
        (frame, branches, depth) = (caller, outside, depth - 1);
        graph.Source = line;
        return result;
    }

    private void Execute(IOperation statement)
    {
        graph.Source = statement is IBlockOperation ? graph.Source : statement.SourceLine();
        switch (statement)
        {
            case IEmptyOperation or ILocalFunctionOperation:
            case IExpressionStatementOperation { Operation: IInvocationOperation call } when call.IsOmitted():
                break;
            case IBlockOperation block:
                block.Operations.ToList().ForEach(ExecuteUnlessDone);
                break;
            case IVariableDeclarationGroupOperation group:
                foreach (IVariableDeclaratorOperation declarator in group.Declarations.SelectMany(declaration => declaration.Declarators))
                {
                    if (declarator.GetVariableInitializer() is { } initializer)
                    {
                        Assign(declarator.Symbol, declarator.Symbol.IsRef ? throw Arithmetic.Refuse(declarator, "the reference") : Evaluate(initializer.Value));
                    }
                }

                break;
            case IExpressionStatementOperation { Operation: ISimpleAssignmentOperation { IsRef: false } assignment }:
                Assign(Variable(assignment.Target), Evaluate(assignment.Value));
                break;
            case IExpressionStatementOperation { Operation: ICompoundAssignmentOperation { OperatorMethod: null, InConversion.IsIdentity: true, OutConversion.IsIdentity: true } update }:
                Assign(Variable(update.Target), arithmetic.Apply(update, update.OperatorKind, Evaluate(update.Target), Evaluate(update.Value), update.IsChecked));
                break;
            case IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } value }:
                Operand returned = Evaluate(value);
                frame = frame with { Returned = Truth(true, value), Result = frame.Returned is null ? returned : arithmetic.Select(frame.Returned, frame.Result!, returned, value) };
                break;
            case IConditionalOperation choice:
                Branch(choice);
                break;
            default:
                throw Arithmetic.Refuse(statement, statement is ILoopOperation ? "the loop" : "the statement");
        }
    }

    private void Assign(ISymbol variable, Operand value)
    {
        frame.Variables[variable] = value;
        if (value.Lanes is { } node)
        {
            node.Name ??= variable.Name;
        }
    }

    private void ExecuteUnlessDone(IOperation? statement)
    {
        if (statement is not null && frame.Returned?.Constant is not true)
        {
            Execute(statement);
        }
    }

    private void Branch(IConditionalOperation choice)
    {
        (Operand condition, Frame before) = (Evaluate(choice.Condition), frame);
        Frame Run(IOperation? statement)
        {
            frame = before with { Variables = new(before.Variables, SymbolEqualityComparer.Default) };
            return Guarded(() =>
            {
                ExecuteUnlessDone(statement);
                return frame;
            });
        }

        (Frame then, Frame otherwise) = (Run(choice.WhenTrue), Run(choice.WhenFalse));
        Operand? Merge(Operand? a, Operand? b) => a is null || b is null ? a ?? b : arithmetic.Select(condition, a, b, choice.Condition);

        // The variables of a side that has returned no longer matter.
        Dictionary<ISymbol, Operand> variables = otherwise.Returned?.Constant is true ? then.Variables : otherwise.Variables;
        if (then.Returned?.Constant is not true && otherwise.Returned?.Constant is not true)
        {
            then.Variables.ToList().ForEach(pair => variables[pair.Key] = Merge(pair.Value, variables.TryGetValue(pair.Key, out Operand other) ? other : null)!);
        }

        Operand no = Truth(false, choice);
        frame = new(variables, (then.Returned ?? otherwise.Returned) is null ? null : Merge(then.Returned ?? no, otherwise.Returned ?? no), Merge(then.Result, otherwise.Result));
    }

    private Operand Truth(bool value, IOperation at) => Arithmetic.Constant(host.Compilation.GetSpecialType(SpecialType.System_Boolean), value, at);

    private TResult Guarded<TResult>(Func<TResult> action)
    {
        branches++;
        TResult result = action();
        branches--;
        return result;
    }

    private ISymbol Variable(IOperation target) => target switch
    {
        ILocalReferenceOperation local when local.Local.ContainingSymbol is IMethodSymbol owner && IsInside(target, owner) => local.Local,
        IParameterReferenceOperation parameter when frame.Variables.ContainsKey(parameter.Parameter) => parameter.Parameter,
        _ => throw Arithmetic.Refuse(target, "the assignment to"),
    };

    // A local function must not write the locals of the method around it, which has a frame of its own.
    private static bool IsInside(IOperation at, IMethodSymbol owner) =>
        at.Parent is null || (at is ILocalFunctionOperation function ? SymbolEqualityComparer.Default.Equals(function.Symbol, owner) : IsInside(at.Parent, owner));

    private Operand Evaluate(IOperation at) => at switch
    {
        { ConstantValue.HasValue: true, Type: { } type } when !host.CanName(type) => throw Arithmetic.Refuse(at, "the constant, whose type this class cannot name,"),
        { ConstantValue.HasValue: true } => Arithmetic.Constant(at.Type ?? host.Compilation.ObjectType, at.ConstantValue.Value, at),
        ILocalReferenceOperation local when frame.Variables.TryGetValue(local.Local, out Operand value) => value,
        IParameterReferenceOperation parameter when frame.Variables.TryGetValue(parameter.Parameter, out Operand value) => value,
        IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } } parameter }
            when SymbolEqualityComparer.Default.Equals(parameter.ContainingType, host.Type) => Arithmetic.Uniform(at, CSharpText.Identifier(parameter.Name)),
        IFieldReferenceOperation field => Member(field),
        IPropertyReferenceOperation { Arguments.IsEmpty: true } property => Property(property),
        IArrayElementReferenceOperation { Indices.Length: 1 } element => Element(Evaluate(element.ArrayReference), element.Indices[0], at),
        IPropertyReferenceOperation { Arguments.Length: 1, Instance: { } list } item when IsList(list.Type) => Element(Evaluate(list), item.Arguments[0].Value, at),
        IIsPatternOperation test => Matches(Evaluate(test.Value), test.Pattern),
        ISwitchExpressionOperation selection => Select(Evaluate(selection.Value), selection, 0),
        ICoalesceOperation coalesce => Coalesce(coalesce),
        IConditionalAccessInstanceOperation when accessed is not null => accessed,
        IConversionOperation conversion => arithmetic.Convert(conversion, Evaluate(conversion.Operand)),
        IUnaryOperation { IsLifted: false } unary => arithmetic.Apply(unary, Evaluate(unary.Operand)),
        IBinaryOperation { OperatorMethod: null, IsLifted: false } binary => arithmetic.Apply(
            binary, binary.OperatorKind, Evaluate(binary.LeftOperand),
            binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr ? Guarded(() => Evaluate(binary.RightOperand)) : Evaluate(binary.RightOperand),
            binary.IsChecked),
        IConditionalOperation { IsRef: false, WhenFalse: { } otherwise } choice =>
            arithmetic.Select(Evaluate(choice.Condition), Guarded(() => Evaluate(choice.WhenTrue)), Guarded(() => Evaluate(otherwise)), at),
        IInvocationOperation call => Call(call),
        _ => throw Arithmetic.Refuse(at, "the expression"),
    };

    private Operand Member(IMemberReferenceOperation at)
    {
        bool isOwn = at.Instance is IInstanceReferenceOperation;
        bool canReach = isOwn || at.Instance is null
            ? host.CanUse(at.Member)
            : host.CanAccess(at.Member) && !Spelling.IsHidden(at.Member, Evaluate(at.Instance).Type);
        if (!canReach)
        {
            throw Arithmetic.Refuse(at, "the member, which this class cannot reach,");
        }

        if (at.Instance is { Type.IsReferenceType: true } and not IConditionalAccessInstanceOperation && !isOwn)
        {
            MayThrow(at);
        }

        string owner = isOwn ? "this" : at.Instance is null ? at.Member.ContainingType.FullName() : (Evaluate(at.Instance).Text ?? throw Arithmetic.Refuse(at, "the member")) + "!";
        return Arithmetic.Uniform(at, $"{owner}.{CSharpText.Identifier(at.Member.Name)}");
    }

    // A getter with a body could do anything, so it is translated like a helper.
    private Operand Property(IPropertyReferenceOperation at)
    {
        IPropertySymbol property = at.Property;
        bool isLength = (property.Name == "Length" && property.ContainingType.SpecialType == SpecialType.System_Array)
            || (property.Name == "Count" && IsList(property.ContainingType));
        if (isLength || (!property.CanBeOverridden() && property.GetMethod is { } accessor && host.CanAccess(accessor) && host.IsAutomatic(property)))
        {
            return Member(at);
        }

        return (property.GetMethod is { } getter ? TryInline(getter, at.Instance, []) : null) ?? throw Arithmetic.Refuse(at, "the property");
    }

    private static bool IsList(ITypeSymbol? type) => type.Is("System.Collections.Generic", "List`1");

    private Operand Element(Operand array, IOperation position, IOperation at)
    {
        Operand index = Evaluate(position);
        if (array.Text is not null && index is { Text: not null, Constant: not (int and < 0), IsInteger: true })
        {
            MayThrow(at);
            return Arithmetic.Uniform(at, $"{array.Text}![{index.Text}]");
        }

        var element = new Operand(at.Type!);
        if (array.Text is null || index.Lanes?.Operation != LaneOperation.Index)
        {
            throw Arithmetic.Refuse(at, "the array access");
        }

        return (IsList(array.Type), arithmetic.IsScalar(element.Type)) switch
        {
            (true, true) => element with { Lanes = graph.Leaf(LaneOperation.ListElement, array.Text) },
            (false, true) => element with { Lanes = graph.Leaf(LaneOperation.Element, array.Text) },
            (false, _) when element.IsBoolean =>
                element with { Lanes = graph.IfLess(graph.False, graph.Leaf(LaneOperation.FlagElement, array.Text), graph.True, graph.False) },
            _ => throw Arithmetic.Refuse(at, "the array access"),
        };
    }

    private Operand Call(IInvocationOperation at)
    {
        // Nothing here can change a variable while a method reads it, so "in" is the same as by value.
        if (at.TargetMethod.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out || parameter.IsParams)
            || at.Instance is not (null or IInstanceReferenceOperation))
        {
            throw Arithmetic.Refuse(at, "the call");
        }

        Operand[] arguments = [.. at.Arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(argument => Evaluate(argument.Value))];
        return at.TargetMethod.IsStatic && at.TargetMethod.ContainingType.IsMath()
            ? arithmetic.Call(at, arguments)
            : TryInline(at.TargetMethod, at.Instance, arguments) ?? throw Arithmetic.Refuse(at, "the call");
    }

    /// <summary>One method's variables, where it has already returned (null: nowhere), and what it returned there.</summary>
    private sealed record Frame(Dictionary<ISymbol, Operand> Variables, Operand? Returned, Operand? Result);
}
