using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

// The methods of the class library whose meaning is known without their source: mathematics, spans and tensors.
internal sealed partial class Lowerer
{
    /// <summary>The result of a known method, or null for any other.</summary>
    private Variable? Library(IInvocationOperation call, Place? receiver, Place[] arguments)
    {
        IMethodSymbol method = call.TargetMethod;
        if (host.Declares(method) || method.Parameters.Any(IsOutput))
        {
            return null;
        }

        ITypeSymbol owner = ConstrainedType(call) ?? method.ContainingType;
        Variable[] operands = [.. arguments.Prepend(receiver).OfType<Place>().Select(place => place.Read())];
        if (method.IsStatic && owner.IsMath())
        {
            return Mathematics(call, owner, operands);
        }

        if (!operands.Any(operand => operand is Window))
        {
            return null;
        }

        if (owner.Is("System.Numerics.Tensors", "TensorPrimitives"))
        {
            return operands.All(operand => (operand.Type.SpanElement() ?? operand.Type).IsReal()) ? Tensor(call, operands) : null;
        }

        bool isMemory = owner.SpanElement() is not null || owner.Is("System", "MemoryExtensions") || owner.SpecialType == SpecialType.System_Array;
        if (isMemory || (owner.Is("System.Linq", "Enumerable") && method.Name == "ToArray"))
        {
            return SpanMethod(call, operands);
        }

        return null;
    }

    private Variable? Mathematics(IInvocationOperation call, ITypeSymbol owner, Variable[] operands)
    {
        string name = call.TargetMethod.Name;
        ITypeSymbol? type = TypeOf(call);
        if (name is "CreateChecked" or "CreateSaturating" or "CreateTruncating" && operands[0].IsReal)
        {
            return Cast(operands[0], type, isChecked: false, call);
        }

        if (operands.Length == 0 || !operands.All(operand => operand.IsReal) || call.TargetMethod.IsGenericMethod || owner.GetMembers(name).IsEmpty)
        {
            return null;
        }

        Code code = $"{spelling.Type(owner, call)}.{name}({Code.List(operands)})";
        if (operands.Length == 1 && (type?.SpecialType == SpecialType.System_Boolean || name == "Sign"))
        {
            return Decide(name, type, code, call, operands);
        }

        return type.IsReal() && CodeAlgebra.HasRule(name, operands.Length) ? Apply(name, type, code, call, operands) : null;
    }

    /// <summary>A function of the scalar type, by its name.</summary>
    private Variable Function(string name, IOperation at, params Variable[] operands) =>
        Apply(name, operands[0].Type, $"{spelling.Type(operands[0].Type, at)}.{name}({Code.List(operands)})", at, operands);

    /// <summary>A constant of generic math, such as <c>T.One</c>, which the number types implement without that name.</summary>
    private Variable NamedNumber(string name, ITypeSymbol type, IOperation at) => name switch
    {
        "Zero" or "AdditiveIdentity" => Real(0, type),
        "One" or "MultiplicativeIdentity" => Real(1, type),
        "NegativeOne" => Real(-1, type),
        _ => type.GetMembers(name).FirstOrDefault() is IFieldSymbol { HasConstantValue: true } constant
            ? Constant(constant.ConstantValue, type, at)
            : throw Unsupported(at),
    };

    private Variable? SpanMethod(IInvocationOperation call, Variable[] operands)
    {
        Variable first = operands[0];
        Variable? second = operands.ElementAtOrDefault(1);
        bool areIntegers = operands.Skip(1).All(operand => operand.Type?.SpecialType == SpecialType.System_Int32);
        bool isFlat = operands.All(operand => operand.Type is not IArrayTypeSymbol { Rank: > 1 });
        switch (call.TargetMethod.Name, operands.Length)
        {
            case ("GetLength", 2) when first is Window window && second!.Constant is 0 or 1:
                return second.Constant == 0 ? window.Length : window.Columns;
            case ("Slice" or "AsSpan", _) when first is Window window && areIntegers:
                return second is null ? window.As(TypeOf(call))
                    : Slice(window, second, operands.ElementAtOrDefault(2) ?? Difference(window.Length, second, call), TypeOf(call), call);
            case ("ToArray" or "Clone", 1) when isFlat:
                return Clone(first, call);
            case ("Clear", 1) or ("Fill", 2) when isFlat:
                Each(first, call, "fill", index => ItemOf(first, index, call).Write(second ?? Default(first.Type.ItemType(), call), call));
                return no;
            case ("Clear", 3) when isFlat:
                return SpanMethod(call, [Portion(first, second!, operands[2], call)]);
            case ("CopyTo", 2) when isFlat && second!.Type.ItemType() is not null:
                CopyAll(first, second, call);
                return no;
            case ("CopyTo", 3) when isFlat && second!.Type.ItemType() is not null:
                CopyAll(first, Portion(second, operands[2], LengthOf(first, call), call), call);
                return no;
            case ("Copy", 3) when isFlat && second!.Type.ItemType() is not null:
                CopyAll(Portion(first, Number(0), operands[2], call), second, call);
                return no;
            case ("Copy", 5) when isFlat && operands[2].Type.ItemType() is not null:
                CopyAll(Portion(first, second!, operands[4], call), Portion(operands[2], operands[3], operands[4], call), call);
                return no;
            default:
                return null;
        }
    }

    private Variable Portion(Variable array, Variable from, Variable count, IOperation at)
    {
        from = Cast(from, Integer, isChecked: true, at);
        count = Cast(count, Integer, isChecked: true, at);
        ITypeSymbol? span = host.Compilation.GetTypeByMetadataName("System.Span`1")?.Construct(array.Type.ItemType() ?? throw Escape(at));
        if (array is Window window)
        {
            return Slice(window, from, count, span, at);
        }

        Variable part = Compute(span, $"new {spelling.Type(span, at)}({array}, {from}, {count})", at);
        part.IsOwn = array.IsOwn;
        return part;
    }

    // Spans of one array may overlap, and are then copied as if through a third.
    private void CopyAll(Variable from, Variable to, IOperation at)
    {
        if (to is not Window && !to.IsOwn)
        {
            throw Repeats(((IInvocationOperation)at).TargetMethod, at);
        }

        bool mayOverlap = from is Window one && to is Window other && one.Region == other.Region;
        Transfer(mayOverlap ? Clone(from, at) : from, to, Number(0), at, "copy");
    }

    /// <summary>A method of <c>TensorPrimitives</c>, as the loop that it stands for.</summary>
    private Variable? Tensor(IInvocationOperation call, Variable[] operands)
    {
        string name = call.TargetMethod.Name;
        Variable[] inputs = call.TargetMethod.ReturnsVoid ? [.. operands.Take(operands.Length - 1)] : operands;
        Variable[] spans = [.. inputs.Where(input => !input.IsReal)];
        if (spans.Length == 0)
        {
            return null;
        }

        foreach (Variable other in spans.Skip(1))
        {
            Fork(Compute(Boolean, $"{LengthOf(other, call)} != {LengthOf(spans[0], call)}", call), () => Add(new Failure()), () => { }, call);
        }

        ITypeSymbol scalar = spans[0].Type.SpanElement()!;
        Variable[] Items(Variable index) => [.. inputs.Select(input => input.IsReal ? input : ItemOf(input, index, call).Read())];
        Variable Of(string sign, Variable a, Variable b) => Arithmetic(sign, a, b, call);
        Variable Square(Variable a) => Of("*", a, a);
        Variable Fold(double start, Func<Variable, Variable[], Variable> step)
        {
            Place total = Temporary(Real(start, scalar), "total", "total", call);
            Each(spans[0], call, "fold", index => total.Write(step(total.Read(), Items(index)), call));
            return total.Read();
        }

        Variable Total(Func<Variable[], Variable> term) => Fold(0, (sum, x) => Of("+", sum, term(x)));
        Variable Map(Func<Variable[], Variable> function)
        {
            Each(spans[0], call, "map", index => ItemOf(operands[operands.Length - 1], index, call).Write(function(Items(index)), call));
            return no;
        }

        return (name, inputs.Length, call.TargetMethod.ReturnsVoid) switch
        {
            ("Sum", 1, false) => Total(x => x[0]),
            ("SumOfSquares", 1, false) => Total(x => Square(x[0])),
            ("SumOfMagnitudes", 1, false) => Total(x => Function("Abs", call, x)),
            ("Average", 1, false) => Of("/", Total(x => x[0]), Cast(LengthOf(spans[0], call), scalar, isChecked: false, call)),
            ("Dot", 2, false) => Total(x => Of("*", x[0], x[1])),
            ("Norm", 1, false) => Function("Sqrt", call, Total(x => Square(x[0]))),
            ("Distance", 2, false) => Function("Sqrt", call, Total(x => Square(Of("-", x[0], x[1])))),
            ("Product", 1, false) => Fold(1, (product, x) => Of("*", product, x[0])),
            ("Max", 1, false) => Fold(double.NegativeInfinity, (most, x) => Function(name, call, most, x[0])),
            ("Min", 1, false) => Fold(double.PositiveInfinity, (least, x) => Function(name, call, least, x[0])),
            ("Add", 2, true) => Map(x => Of("+", x[0], x[1])),
            ("Subtract", 2, true) => Map(x => Of("-", x[0], x[1])),
            ("Multiply", 2, true) => Map(x => Of("*", x[0], x[1])),
            ("Divide", 2, true) => Map(x => Of("/", x[0], x[1])),
            ("MultiplyAdd", 3, true) => Map(x => Of("+", Of("*", x[0], x[1]), x[2])),
            ("AddMultiply", 3, true) => Map(x => Of("*", Of("+", x[0], x[1]), x[2])),
            ("Negate", 1, true) => Map(x => Apply("neg", scalar, $"-{x[0]}", call, x)),
            (not "Sign", _, true) when CodeAlgebra.HasRule(name, inputs.Length) => Map(x => Function(name, call, x)),
            _ => null,
        };
    }
}
