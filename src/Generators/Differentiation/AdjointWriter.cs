using Microsoft.CodeAnalysis;
using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>Writes a routine's forward sweep and its reverse sweep, in some kind of number.</summary>
internal abstract class AdjointWriter
{
    private readonly Reversal reversal;

    // What each block puts on the tape at its end, for its reverse to take off at its start.
    private readonly Dictionary<List<Step>, List<Variable>> records = [];

    /// <param name="routine">What it differentiates.</param>
    /// <param name="reversal">How its loops are reversed.</param>
    /// <param name="number">The type of the adjoints and of the tape's entries.</param>
    protected AdjointWriter(Routine routine, Reversal reversal, string number)
    {
        Routine = routine;
        this.reversal = reversal;
        Number = number;
        Adjoints = new(reversal, number);
    }

    /// <summary>Whether the sweeps, once written, need a tape.</summary>
    public bool UsesTape => records.Count > 0 || Routine.Assignments.Any(step => step.Rule == Assignment.Allocate);

    protected Routine Routine { get; }

    protected string Number { get; }

    protected Adjoints Adjoints { get; }

    protected abstract CodeAlgebra Algebra { get; }

    private string Tape => Routine.Parameters.Tape;

    /// <summary>The type that a local is declared with.</summary>
    public virtual string TypeOf(Variable local) => local.TypeName;

    /// <summary>A variable as a double.</summary>
    protected static Code Wide(Variable variable) => variable.Type?.SpecialType == SpecialType.System_Double ? $"{variable}" : (Code)$"(double){variable}";

    /// <summary>A double in the type of a variable.</summary>
    protected static Code Narrow(Code value, Variable like) => like.Type?.SpecialType switch
    {
        SpecialType.System_Double => value,
        SpecialType.System_Boolean => $"{value} != 0",
        _ => $"({like.TypeName}){value}",
    };

    /// <summary>A variable as an operand of <see cref="Algebra"/>.</summary>
    protected abstract Code Operand(Variable variable);

    /// <summary>An adjoint as a double.</summary>
    protected abstract Code Real(Variable adjoint);

    /// <summary>An entry of the tape as the value of a variable.</summary>
    protected abstract Code Read(Code entry, Variable variable);

    /// <summary>The statements that compute a step.</summary>
    /// <param name="step">The step.</param>
    /// <param name="isRepeat">Whether it has run before with the same values.</param>
    protected abstract IEnumerable<Statement> Write(Assignment step, bool isRepeat);

    /// <summary>The statements for a path on which the function throws.</summary>
    protected abstract IEnumerable<Statement> Fail();

    /// <summary>The condition under which a step that is not linear passes its adjoint on.</summary>
    protected abstract Code Guard(Assignment step, Variable adjoint);

    protected virtual void BeforeReverse(Assignment step, Variable adjoint)
    {
    }

    /// <summary>A step as the user wrote it.</summary>
    protected Simple AsWritten(Assignment step) => new(step.Target, step.Rule == Assignment.Load ? Read(step.Value, step.Target) : step.Value)
    {
        Outputs = step.Outputs,
        IsKept = step.Cost == Cost.Once,
        CanMove = step.Cost != Cost.Declared,
    };

    /// <summary>Both sweeps. The reverse one is written first, since it decides what the forward one records.</summary>
    protected (List<Statement> Forward, List<Statement> Reverse) Sweeps()
    {
        List<Statement> reverse = Adjoints.Within(Routine.Steps, () =>
        {
            Adjoints.Emit(new Heading("The derivative, from the last step to the first"));
            if (Routine.Parameters.Gradient is { } gradient)
            {
                Adjoints.Emit(new Simple(null, $"{gradient}.Clear()"));
            }

            Adjoints.Add(Routine.Result, $"1.0");
            Reverse(Routine.Steps);
            if (Routine.Input.IsReal)
            {
                Adjoints.Own(Routine.Input);
            }
        });
        return ([new Heading("The function"), .. Forward(Routine.Steps, new(IsReversed: true, IsRepeat: false))], reverse);
    }

    private static Code Entry(Variable variable) => variable.Type?.SpecialType == SpecialType.System_Boolean ? $"{variable} ? 1 : 0" : (Code)$"{variable}";

    private static bool WritesScratch(Step step) => Step.Flatten([step]).Any(inner => inner is Store { IsActive: true });

    /// <summary>The variables that the arms of a branch give values to, outside loops.</summary>
    private static IEnumerable<Variable> ArmVariables(Branch branch) => branch.Then.Concat(branch.Else).SelectMany(step => step switch
    {
        Assignment assignment => [assignment.Target],
        Branch inner => ArmVariables(inner),
        Loop loop => loop.Carried.Select(carried => carried.Final),
        _ => [],
    });

    private List<Statement> Forward(List<Step> block, Run run)
    {
        List<Statement> statements = [.. block.SelectMany(step => Forward(step, run))];
        if (run.IsReversed && records.TryGetValue(block, out List<Variable> recorded))
        {
            Variable record = NewRecord();
            statements.Add(new Simple(record, $"{Tape}.Push({recorded.Count})") { Source = "Keep what the reverse sweep needs." });
            statements.AddRange(recorded.Select((variable, k) => new Simple(null, $"{record}[{k}] = {Entry(variable)}")));
        }

        return statements;
    }

    private IEnumerable<Statement> Forward(Step step, Run run)
    {
        IEnumerable<Statement> statements = step switch
        {
            Assignment assignment => Write(assignment, run.IsRepeat),
            Store store => [new Simple(null, $"{Tape}.Value({store.Address}) = {Entry(store.Value)}")],
            Mutation mutation => [new Simple(null, mutation.Statement) { Outputs = mutation.Outputs }],
            Branch branch => Forward(branch, run),
            Loop loop => Forward(loop, run with { IsReversed = run.IsReversed && reversal.IsTaped(loop.Body), IsInArm = false }, [])
                .Concat(Copies(loop, carried => carried.Leave, run)),
            _ => Fail(),
        };
        return statements.Select(statement => statement with { Source = statement.Source ?? step.Source });
    }

    // The reverse of an arm reads what the arm computed. Clearing that first shows that no earlier value can reach there.
    private IEnumerable<Statement> Forward(Branch branch, Run run)
    {
        IEnumerable<Variable> cleared = run.IsInArm || !run.IsReversed || reversal.IsTaped(branch.Then) ? [] : ArmVariables(branch).Distinct();
        Run arm = run with { IsInArm = true };
        return cleared.Select(variable => (Statement)new Simple(variable, $"default") { CanMove = false })
            .Append(new Choice($"{branch.Condition}", Forward(branch.Then, arm), Forward(branch.Else, arm)));
    }

    /// <summary>Runs a loop, with more statements at the end of each iteration.</summary>
    private IEnumerable<Statement> Forward(Loop loop, Run run, List<Statement> more)
    {
        List<Statement> test = Forward(loop.Test, run with { IsReversed = false });
        List<Statement> body = [.. Forward(loop.Body, run), .. more, .. Copies(loop, carried => carried.Repeat, run)];
        Cycle cycle = loop.Enumeration is null
            ? new($"{loop.Condition}", test, body)
            : new($"{loop.Condition}", [.. body, .. test], []) { Enumeration = loop.Enumeration };
        return Copies(loop, carried => carried.Enter, run).Append(cycle with { Source = loop.Source });
    }

    private IEnumerable<Statement> Copies(Loop loop, Func<Carried, Assignment> copy, Run run) =>
        loop.Carried.Select(copy).Where(step => step.Target != step.Operands[0]).SelectMany(step => Forward(step, run));

    private void Reverse(List<Step> block)
    {
        foreach (Step step in Enumerable.Reverse(block))
        {
            Adjoints.Source = step.Source;
            switch (step)
            {
                case Assignment assignment when Adjoints[assignment.Target] is { } adjoint:
                    Reverse(assignment, adjoint);
                    break;
                case Store { IsActive: true } store:
                    Adjoints.Add(store.Value, $"{Tape}.Adjoint({store.Address})");
                    Adjoints.Emit(new Simple(null, $"{Tape}.Adjoint({store.Address}) = 0"));
                    break;
                case Branch branch when branch.Joined.Any(joined => Adjoints[joined] is not null) || WritesScratch(branch):
                    Adjoints.Emit(new Choice($"{branch.Condition}", ReverseArm(branch.Then), ReverseArm(branch.Else)) { Source = branch.Source });
                    break;
                case Loop loop when loop.Carried.Any(carried => Adjoints[carried.Final] is not null) || WritesScratch(loop):
                    Reverse(loop);
                    break;
            }
        }
    }

    private List<Statement> ReverseArm(List<Step> arm) => Restore(arm, Adjoints.Within(arm, () => Reverse(arm)), []);

    private void Reverse(Assignment step, Variable adjoint)
    {
        Variable[] operands = step.Operands;
        switch (step.Rule)
        {
            case Assignment.Element:
                Adjoints.Emit(new Simple(null, $"{Routine.Parameters.Gradient!}[{operands[0]}] += {Narrow(Real(adjoint), step.Target)}"));
                return;
            case Assignment.Load:
                Adjoints.Emit(new Simple(null, $"{Tape}.Adjoint({operands[0]}) += {adjoint}"));
                return;
            case Assignment.Copy or "+":
                operands.ToList().ForEach(operand => Adjoints.Add(operand, adjoint));
                return;
            case "-":
                Adjoints.Add(operands[0], adjoint);
                Adjoints.Add(operands[1], Algebra.Apply("neg", $"{adjoint}"));
                return;
        }

        BeforeReverse(step, adjoint);
        Code[] x = [.. operands.Select(Operand)];
        bool isSquare = step.Rule == "*" && operands[0] == operands[1];

        // Zero times a finite constant is zero, so such a factor needs no guard.
        bool isPlain = step.Rule == "neg" || (Reversal.IsLinear(step) && operands.Any(operand => operand.Constant is double c && c != 0 && c - c == 0));
        for (int k = isSquare ? 1 : 0; k < operands.Length; k++)
        {
            Code part = isSquare
                ? Algebra.Apply("*", Algebra.Apply("+", x[0], x[0]), $"{adjoint}")
                : ChainRule.Scale(Algebra, step.Rule!, x, Operand(step.Target), k, (Code)$"{adjoint}")!;
            if (part.Reads.Contains(adjoint))
            {
                Adjoints.Add(operands[k], isPlain ? part : ((Code)$"{Guard(step, adjoint)} ? {part.Bare} : 0").InParentheses());
            }
        }
    }

    private void Reverse(Loop loop)
    {
        Carried[] active = [.. loop.Carried.Where(carried => carried.Current.IsActive)];
        List<Statement> statements = reversal.IsTaped(loop.Body) ? Unwind(loop, active) : Rerun(loop, active);
        Adjoints.Source = loop.Source;
        statements.ForEach(Adjoints.Emit);
        foreach (Carried carried in active.Where(carried => Adjoints[carried.Final] is not null))
        {
            Adjoints.Add(carried.Initial, Adjoints[carried.Final]!);
        }
    }

    /// <summary>Runs a loop of sums again, and reverses each iteration as soon as it has run.</summary>
    private List<Statement> Rerun(Loop loop, Carried[] sums)
    {
        List<Statement> share = Adjoints.Within(loop.Body, () =>
        {
            foreach (Carried sum in sums.Where(sum => Adjoints[sum.Final] is not null))
            {
                Adjoints.Add(sum.Next, Adjoints[sum.Final]!);
            }

            Reverse(loop.Body);
        });
        return [.. Forward(loop, new(IsReversed: true, IsRepeat: true), [new Heading("This iteration's share of the derivative"), .. share])];
    }

    /// <summary>Runs a loop backward. The adjoint of each final value becomes that of the value one iteration earlier.</summary>
    private List<Statement> Unwind(Loop loop, Carried[] active)
    {
        Variable[] carries = [.. active.Select(carried => Adjoints.Own(carried.Final))];
        List<Statement> body = Adjoints.Within(loop.Body, () =>
        {
            Adjoints.Source = loop.Source;
            for (int k = 0; k < active.Length; k++)
            {
                Adjoints.Add(active[k].Next, carries[k]);
            }

            Reverse(loop.Body);
            Adjoints.Source = loop.Source;

            // The carries are assigned one after another, so none may be read from another.
            Variable[] earlier = [.. active.Select((carried, k) => Adjoints[carried.Current] == carries[k] ? carries[k] : Adjoints.Own(carried.Current))];
            foreach (int k in Enumerable.Range(0, active.Length).Where(k => earlier[k] != carries[k]))
            {
                Adjoints.Emit(new Simple(carries[k], $"{earlier[k]}"));
            }
        });

        HashSet<Variable> needed = [];
        body = Restore(loop.Body, body, needed);
        Carried[] all = [.. loop.Carried.Where(carried => reversal.StrideOf(carried.Current) is not null)];
        Carried[] indices = [.. all.Where(index => needed.Contains(index.Current)).DefaultIfEmpty(all[0])];
        Simple Retreat(Carried index) => reversal.StrideOf(index.Current)!.Value is var stride && stride > 0
            ? new(index.Current, $"{stride}") { Operator = "-=" }
            : new(index.Current, $"{-stride}") { Operator = "+=" };

        return
        [
            .. indices.Select(index => new Simple(index.Current, $"{index.Final}")),
            new Cycle($"{indices[0].Current} != {indices[0].Initial}", [], [.. indices.Select(Retreat), .. body]),
        ];
    }

    /// <summary>Puts before the reverse of a block what gives it back the block's values, and lists those.</summary>
    private List<Statement> Restore(List<Step> block, List<Statement> reverse, HashSet<Variable> needed)
    {
        if (!reversal.IsTaped(block))
        {
            return reverse;
        }

        List<Variable> recorded = [];
        List<Statement> recomputed = [];
        void Need(Variable variable)
        {
            if (reversal.HomeOf(variable) != block || !needed.Add(variable) || reversal.StrideOf(variable) is not null)
            {
                return;
            }

            if (reversal.Recomputation(variable) is { } step)
            {
                step.Value.Reads.ToList().ForEach(Need);
                recomputed.AddRange(Write(step, isRepeat: true));
            }
            else
            {
                recorded.Add(variable);
            }
        }

        reverse.SelectMany(statement => statement.Reads).ToList().ForEach(Need);
        if (recorded.Count == 0)
        {
            return [.. recomputed, .. reverse];
        }

        records[block] = recorded;
        Variable record = NewRecord();
        return
        [
            new Simple(record, $"{Tape}.Pop({recorded.Count})") { IsKept = true },
            .. recorded.Select((variable, k) => new Simple(variable, Read($"{record}[{k}]", variable))),
            .. recomputed,
            .. reverse,
        ];
    }

    private Variable NewRecord() => new(null, $"global::System.Span<{Number}>") { Name = "kept" };

    /// <summary>One forward run of a block.</summary>
    /// <param name="IsReversed">Whether the reverse sweep will use the values of this run.</param>
    /// <param name="IsRepeat">Whether the block has run before with the same values.</param>
    private sealed record Run(bool IsReversed, bool IsRepeat)
    {
        public bool IsInArm { get; init; }
    }
}
