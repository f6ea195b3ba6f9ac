using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

// Statements. Jumps disappear: each sets a flag, and what it would pass over runs only while that flag is clear.
internal sealed partial class Lowerer
{
    private Flow Statements(IReadOnlyList<IOperation> statements, int first = 0)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        for (int k = first; k < statements.Count; k++)
        {
            int next = k + 1;
            Flow Rest() => Statements(statements, next);

            if (statements[k] is IConditionalOperation choice)
            {
                return If(choice, Rest);
            }

            Flow flow = Statement(statements[k]);
            if (!flow.FallsThrough || flow.Jumps.Count > 0)
            {
                return Then(flow, Rest, statements[k]);
            }
        }

        return Flow.Onward;
    }

    /// <summary>Goes on after statements that may have jumped.</summary>
    private Flow Then(Flow flow, Func<Flow> rest, IOperation at)
    {
        if (!flow.FallsThrough)
        {
            return flow;
        }

        if (flow.Jumps.Count == 0)
        {
            return rest();
        }

        Flow after = Flow.Never;
        Fork(Not(AnySet(flow.Jumps, at), at), () => after = rest(), () => { }, at);
        return after.Or(flow with { FallsThrough = false });
    }

    private Variable AnySet(IEnumerable<Slot> flags, IOperation at) =>
        flags.Select(flag => values[flag]).Aggregate(no, (any, flag) => any == no ? flag : Compute(Boolean, $"{any} | {flag}", at));

    private Flow Statement(IOperation? statement)
    {
        if (statement is not (null or IBlockOperation or IEmptyOperation or ILocalFunctionOperation))
        {
            source = statement.SourceLine();
        }

        switch (statement)
        {
            case null or IEmptyOperation or ILocalFunctionOperation:
                return Flow.Onward;
            case IBlockOperation block:
                return Scope(block.Locals, () => Statements(block.Operations));
            case IVariableDeclarationGroupOperation group:
                group.Declarations.SelectMany(declaration => declaration.Declarators).ToList().ForEach(DeclareLocal);
                return Flow.Onward;
            case IExpressionStatementOperation { Operation: IConversionOperation { Operand: IThrowOperation } or IThrowOperation } or IThrowOperation:
                Add(new Failure());
                return Flow.Never;
            case IExpressionStatementOperation expression:
                Value(expression.Operation);
                return Flow.Onward;
            case IConditionalOperation choice:
                return If(choice, () => Flow.Onward);
            case ISwitchOperation selection:
                return Switch(selection);
            case ILoopOperation loop:
                return Scope(loop.Locals, () => Iterate(loop));
            case IReturnOperation { Kind: OperationKind.Return } exit:
                if (exit.ReturnedValue is { } returned)
                {
                    Set(frame.Result, Value(returned));
                }

                return Jump(frame.HasReturned);
            case IBranchOperation { BranchKind: BranchKind.Break or BranchKind.Continue } jump when frame.Labels.TryGetValue(jump.Target, out Slot flag):
                return Jump(flag);
            default:
                throw Unsupported(statement);
        }
    }

    private Flow Jump(Slot flag)
    {
        values[flag] = yes;
        return new(false, [flag]);
    }

    private Slot Label(ILabelSymbol label, string name, IOperation at)
    {
        Slot flag = frame.Labels[label] = new(Site(at, name), name);
        values[flag] = no;
        return flag;
    }

    private Flow Scope(IEnumerable<ILocalSymbol> declared, Func<Flow> lower)
    {
        Flow flow = lower();
        foreach (ILocalSymbol local in declared)
        {
            values.Remove(SlotOf(local));
        }

        return flow;
    }

    private void DeclareLocal(IVariableDeclaratorOperation declarator)
    {
        ILocalSymbol local = declarator.Symbol;
        IOperation? initial = declarator.GetVariableInitializer()?.Value;
        if (local.IsUsing)
        {
            throw Unsupported(declarator);
        }

        if (local.IsRef)
        {
            frame.Places[local] = PlaceOf(initial ?? throw Unsupported(declarator));
        }
        else if (!local.IsConst)
        {
            PlaceOf(SlotOf(local)).Write(initial is null ? Default(frame.Types.Apply(local.Type), declarator) : Value(initial), declarator);
        }
    }

    // After an arm that always jumps, the rest belongs in the other arm, and needs no flag.
    private Flow If(IConditionalOperation choice, Func<Flow> rest)
    {
        source = choice.SourceLine();
        Flow then = Flow.Never, otherwise = Flow.Never;
        bool AlwaysJumps() => !then.FallsThrough && then.Jumps.Count > 0;

        Fork(
            Value(choice.Condition),
            () => then = Statement(choice.WhenTrue),
            () => otherwise = AlwaysJumps() ? Then(Statement(choice.WhenFalse), rest, choice) : Statement(choice.WhenFalse),
            choice);
        return AlwaysJumps() ? then.Or(otherwise) : Then(then.Or(otherwise), rest, choice);
    }

    private Flow Switch(ISwitchOperation selection)
    {
        static bool IsDefault(ICaseClauseOperation clause) => clause is IDefaultCaseClauseOperation;

        Variable subject = Value(selection.Value);
        Slot exit = Label(selection.ExitLabel, "broke", selection);
        foreach (ILocalSymbol local in selection.Locals.Where(local => !local.IsRef && !local.IsConst))
        {
            values[SlotOf(local)] = Default(frame.Types.Apply(local.Type), selection);
        }

        ISwitchCaseOperation? fallback = selection.Cases.FirstOrDefault(section => section.Clauses.Any(IsDefault));
        Flow From(int index)
        {
            if (index == selection.Cases.Length)
            {
                return fallback is null ? Flow.Onward : Statements(fallback.Body);
            }

            // A case that shares the default's section still comes before the cases after it.
            ISwitchCaseOperation section = selection.Cases[index];
            Variable matches = section.Clauses.Where(clause => !IsDefault(clause)).Aggregate(no, (any, clause) => Or(any, () => Matches(subject, clause), clause));
            if (matches == no)
            {
                return From(index + 1);
            }

            Flow then = Flow.Never, otherwise = Flow.Never;
            Fork(matches, () => then = Statements(section.Body), () => otherwise = From(index + 1), section);
            return then.Or(otherwise);
        }

        Flow flow = Scope(selection.Locals, () => From(0));
        values.Remove(exit);
        return flow.Landing(exit);
    }
}
