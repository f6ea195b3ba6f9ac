using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Lowering;

// Arrays and spans. Those that the method creates live in the tape's scratch memory, where each number has an adjoint.
internal sealed partial class Lowerer
{
    private const string Tape = Plumbing.Global + ".Tape<double>";

    // OperationKind.CollectionExpression, which the oldest supported compiler does not name.
    private const OperationKind CollectionKind = (OperationKind)127;

    private static bool Is(Variable value, int number) => value.Constant == number || (value.IsDefault && number == 0);

    private Variable Sum(Variable a, Variable b, IOperation at) => (a.Constant + b.Constant) switch
    {
        { } sum => Number((int)sum),
        _ when Is(a, 0) || Is(b, 0) => Is(a, 0) ? b : a,
        _ => IntegerStep($"{a} + {b}", "+", a, b, at),
    };

    private Variable Difference(Variable a, Variable b, IOperation at) => (a.Constant - b.Constant) switch
    {
        { } difference => Number((int)difference),
        _ => Is(b, 0) ? a : IntegerStep($"{a} - {b}", "-", a, b, at),
    };

    private Variable Product(Variable a, Variable b, IOperation at) => (a.Constant * b.Constant) switch
    {
        { } product when Math.Abs(product) <= int.MaxValue => Number((int)product),
        _ when Is(a, 1) || Is(b, 1) => Is(a, 1) ? b : a,
        _ => IntegerStep($"{a} * {(b.Literal is null || a.Literal is null ? b : Duplicate(b, "factor", at))}", "*", a, b, at),
    };

    /// <summary>An index, which throws as the user's code would if it is not below the length.</summary>
    private Variable Checked(Variable index, Variable length, IOperation at) =>
        index.Constant >= 0 && index.Constant < length.Constant ? index : Compute(Integer, $"{Tape}.Within({index}, {length})", at, Cost.Cheap);

    private Variable LengthOf(Variable collection, IOperation at) => collection is Window window
        ? window.Length
        : Compute(Integer, $"{collection}.{(collection.Type.IsList() ? "Count" : "Length")}", at, Cost.Cheap);

    /// <summary>How many numbers of scratch memory a value takes, or null if it cannot live there.</summary>
    private int? SizeOf(ITypeSymbol? type, int depth = 0)
    {
        // Only a struct that contains itself, which does not compile, is deeper.
        const int DeepestStruct = 8;
        if (Variable.FitsTape(type))
        {
            return 1;
        }

        return depth < DeepestStruct && CanTakeApart(type) && !HasCapturedParameters(type!)
            ? Fields(type!).Aggregate((int?)0, (size, field) => size + SizeOf(field.Type, depth + 1))
            : null;
    }

    private bool HasCapturedParameters(ITypeSymbol type) => ((INamedTypeSymbol)type.OriginalDefinition).InstanceConstructors
        .SelectMany(constructor => constructor.Parameters).Any(parameter => host.Declares(parameter) && parameter.IsPrimary() && IsCaptured(parameter));

    /// <summary>An array creation, a <c>stackalloc</c> or a collection expression.</summary>
    private Variable Allocate(IOperation creation)
    {
        ITypeSymbol? type = TypeOf(creation);
        ITypeSymbol? element = type.ElementType();
        if (element is null || type is IArrayTypeSymbol { Rank: > 2 })
        {
            return Quote(creation);
        }

        Variable Item(ExpressionSyntax syntax) => Cast(Value(Converted(syntax, creation)), element, isChecked: false, creation);
        if (creation.Syntax is CollectionExpressionSyntax collection && creation is not IArrayCreationOperation)
        {
            return collection.Elements.Any(item => item is SpreadElementSyntax)
                ? Concatenate(type!, collection, Item, creation)
                : Filled(type!, [], [.. collection.Elements.Cast<ExpressionElementSyntax>().Select(item => Item(item.Expression))], creation);
        }

        if (creation is IArrayCreationOperation array)
        {
            Variable[] sizes = [.. array.DimensionSizes.Select(size => Cast(Value(size), Integer, isChecked: true, size))];
            IEnumerable<IOperation> items = (array.Initializer?.ElementValues.AsEnumerable() ?? [])
                .SelectMany(item => item is IArrayInitializerOperation row ? row.ElementValues.AsEnumerable() : [item]);
            return Filled(type!, sizes, [.. items.Select(Value)], creation);
        }

        // The arguments of a params span.
        if (creation.Kind == CollectionKind)
        {
            return Filled(type!, [], [.. creation.ChildOperations.Select(Value)], creation);
        }

        var counted = creation.Syntax as StackAllocArrayCreationExpressionSyntax;
        InitializerExpressionSyntax? initializer = counted is null ? ((ImplicitStackAllocArrayCreationExpressionSyntax)creation.Syntax).Initializer : counted.Initializer;
        if (initializer is not null)
        {
            return Filled(type!, [], [.. initializer.Expressions.Select(Item)], creation);
        }

        ExpressionSyntax count = (counted!.Type as ArrayTypeSyntax)?.RankSpecifiers.FirstOrDefault()?.Sizes.FirstOrDefault() ?? throw Unsupported(creation);
        return Filled(type!, [Cast(Value(Converted(count, creation)), Integer, isChecked: true, creation)], [], creation);
    }

    // The oldest supported compiler has no operations for these constructs, so their parts are found by their syntax.
    private static IOperation Converted(ExpressionSyntax syntax, IOperation whole) =>
        whole.Descendants().FirstOrDefault(part => syntax.Span.Contains(part.Syntax.Span)) ?? throw Unsupported(whole);

    private Variable Filled(ITypeSymbol type, Variable[] sizes, Variable[] items, IOperation at)
    {
        Variable array = NewArray(type, sizes.Length == 0 ? [Number(items.Length)] : sizes, at);
        ITypeSymbol element = type.ElementType()!;
        int columns = sizes.Length == 2 ? (int)(sizes[1].Constant ?? 0) : 0;
        for (int k = 0; k < items.Length; k++)
        {
            ElementOf(array, sizes.Length == 2 ? [Number(k / columns), Number(k % columns)] : [Number(k)], element, at).Write(items[k], at);
        }

        return Cast(array, type, isChecked: false, at);
    }

    private Variable Concatenate(ITypeSymbol type, CollectionExpressionSyntax collection, Func<ExpressionSyntax, Variable> item, IOperation at)
    {
        if (!MustFollow(at))
        {
            return Quote(at);
        }

        // Each part is copied at once, since a later one could change it.
        Variable Part(CollectionElementSyntax part)
        {
            IOperation site = Converted((part as SpreadElementSyntax)?.Expression ?? ((ExpressionElementSyntax)part).Expression, at);
            return part is ExpressionElementSyntax single
                ? Filled(type, [], [item(single.Expression)], site)
                : Clone(Value(site is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : site), site);
        }

        Variable[] parts = [.. collection.Elements.Select(Part)];
        Variable whole = NewArray(type, [parts.Aggregate(Number(0), (sum, part) => Sum(sum, LengthOf(part, at), at))], at);
        Variable offset = Number(0);
        for (int k = 0; k < parts.Length; k++)
        {
            Transfer(parts[k], whole, offset, at, "part" + CSharpText.Number(k));
            offset = Sum(offset, LengthOf(parts[k], at), at);
        }

        return Cast(whole, type, isChecked: false, at);
    }

    /// <summary>An array of zeros: in scratch memory if it can be, and else a real one.</summary>
    private Variable NewArray(ITypeSymbol type, Variable[] sizes, IOperation at, string role = "array")
    {
        ITypeSymbol element = type.ElementType()!;
        ITypeSymbol array = host.Compilation.CreateArrayTypeSymbol(element, sizes.Length);
        Region region = facts.RegionAt(Site(at, role));
        if (region.Escapes || SizeOf(element) is not int size)
        {
            // The sizes go before the brackets of an element that is itself an array.
            string name = spelling.Type(element, at), brackets = "";
            for (ITypeSymbol inner = element; inner is IArrayTypeSymbol nested; inner = nested.ElementType)
            {
                brackets += $"[{new string(',', nested.Rank - 1)}]";
            }

            Variable made = Compute(array, $"new {name.Substring(0, name.Length - brackets.Length)}[{Code.List(sizes)}]{brackets}", at, Cost.Declared);
            made.IsOwn = true;
            return made;
        }

        Variable columns = sizes.Length == 2 ? Passive(sizes[1], at) : Number(1);
        Variable count = Product(Product(Passive(sizes[0], at), columns, at), Number(size), at);
        Variable start = Declare(Integer, at);
        Add(new Assignment(start, $"{parameters.Tape}.Allocate({count})", Assignment.Allocate, count) { Cost = Cost.Declared });
        return new Window(array, region, start, sizes[0], columns);
    }

    private Place Indexed(IImplicitIndexerReferenceOperation indexer)
    {
        Variable collection = Value(indexer.Instance);
        if (collection.Type.ItemType() is not null)
        {
            return Indexed(collection, [indexer.Argument], indexer);
        }

        RequireRepeatable((indexer.IndexerSymbol as IPropertySymbol)?.GetMethod ?? indexer.IndexerSymbol as IMethodSymbol, indexer);
        return ReadOnly(Compute(TypeOf(indexer), $"{collection}[{Value(indexer.Argument)}]", indexer));
    }

    /// <summary>An element or a range of an array, a span or a list.</summary>
    private Place Indexed(Variable collection, IReadOnlyList<IOperation> indices, IOperation at)
    {
        if (!indices[0].Type.Is("System", "Range"))
        {
            return ElementOf(collection, [.. indices.Select(index => Offset(index, collection))], TypeOf(at), at);
        }

        if (indices[0] is not IRangeOperation range)
        {
            return ReadOnly(Compute(TypeOf(at), $"{collection}[{Value(indices[0])}]", at));
        }

        Variable from = range.LeftOperand is null ? Number(0) : Offset(range.LeftOperand, collection);
        Variable to = range.RightOperand is null ? LengthOf(collection, at) : Offset(range.RightOperand, collection);
        if (collection is Window window)
        {
            // A range of an array is a copy.
            Window slice = Slice(window, from, Difference(to, from, at), window.Type, at);
            return ReadOnly(window.Type is IArrayTypeSymbol ? Clone(slice, at) : slice);
        }

        Variable part = Compute(TypeOf(at), $"{collection}[{from}..{to}]", at);
        part.IsOwn = collection.IsOwn || collection.Type is IArrayTypeSymbol;
        return ReadOnly(part);
    }

    /// <summary>An index as an integer that counts from the start.</summary>
    private Variable Offset(IOperation index, Variable collection) => index switch
    {
        _ when !index.Type.Is("System", "Index") => Cast(Value(index), Integer, isChecked: true, index),
        IConversionOperation { Operand: var operand } when !operand.Type.Is("System", "Index") => Offset(operand, collection),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => Difference(LengthOf(collection, index), Value(fromEnd.Operand), index),
        _ => Compute(Integer, $"{Value(index)}.GetOffset({LengthOf(collection, index)})", index),
    };

    private Window Slice(Window window, Variable from, Variable count, ITypeSymbol? type, IOperation at)
    {
        Variable limit = Sum(window.Length, Number(1), at);
        Variable first = Is(from, 0) ? from : Checked(from, limit, at);
        Variable length = Checked(count, Difference(limit, first, at), at);
        return new(type, window.Region, Sum(window.Start, Product(first, Number(SizeOf(window.Element)!.Value), at), at), length, Number(1));
    }

    private Place ElementOf(Variable collection, Variable[] indices, ITypeSymbol? type, IOperation at)
    {
        if (collection is Window window)
        {
            // All of x has the bounds of the span itself.
            bool isWhole = window.Region.IsInput && window.Length.Literal == parameters.X + ".Length";
            Variable row = isWhole ? indices[0] : Checked(indices[0], window.Length, at);
            return ElementAt(window, indices.Length == 1 ? row : Sum(Product(row, window.Columns, at), Checked(indices[1], window.Columns, at), at), at);
        }

        Code element = $"{collection}[{Code.List(indices)}]";
        Variable Read() => Compute(type, element, at, Cost.Cheap);
        void Write(Variable value, IOperation blame) => Mutate(
            value.IsActive
                ? throw new NotDifferentiableException(blame, "a value that depends on x in a list, or in an array that code without source also uses")
                : (Code)$"{element} = {value}",
            blame);

        return collection.IsOwn ? new(Read, Write) : Foreign(Read);
    }

    /// <summary>The element at a position that is known to be inside.</summary>
    private Place ElementAt(Window window, Variable position, IOperation at)
    {
        Variable address = Sum(window.Start, Product(position, Number(SizeOf(window.Element)!.Value), at), at);
        if (!window.Region.IsInput)
        {
            return new(() => Load(window.Region, address, window.Element, at), (value, blame) => Save(window.Region, address, value, blame));
        }

        return Foreign(() =>
        {
            Variable element = Declare(window.Element, at);
            element.IsActive = true;
            Add(new Assignment(element, $"{parameters.X}[{address}]", Assignment.Element, address) { Cost = Cost.Cheap });
            return element;
        });
    }

    /// <summary>The fields of a struct in scratch memory, with their addresses.</summary>
    private IEnumerable<(string Name, ITypeSymbol Type, Variable Address)> Layout(ITypeSymbol type, Variable address, IOperation at)
    {
        int offset = 0;
        foreach ((ISymbol member, ITypeSymbol field) in Fields(type))
        {
            yield return (member.Name, field, Sum(address, Number(offset), at));
            offset += SizeOf(field)!.Value;
        }
    }

    private Variable Load(Region region, Variable address, ITypeSymbol type, IOperation at)
    {
        if (!Variable.FitsTape(type))
        {
            return new Compound(type, Layout(type, address, at).ToDictionary(field => field.Name, field => Load(region, field.Address, field.Type, at)));
        }

        Variable value = Declare(type, at);
        value.IsActive = region.IsActive && value.IsReal;
        Add(new Assignment(value, $"{parameters.Tape}.Value({address})", Assignment.Load, address));
        return value;
    }

    private void Save(Region region, Variable address, Variable value, IOperation at)
    {
        if (!Usable(value).IsRecordable)
        {
            Compound parts = TakeApart(value, at);
            Layout(value.Type!, address, at).ToList().ForEach(field => Save(region, field.Address, Part(parts, field.Name, at), at));
            return;
        }

        if (value.IsActive)
        {
            facts.LearnActive(region.Root);
        }

        Add(new Store(address, value, region.Root.IsActive && value.IsReal));
    }

    /// <summary>A new array with the elements of a collection.</summary>
    private Variable Clone(Variable collection, IOperation at)
    {
        ITypeSymbol element = collection.Type.ItemType() ?? throw Escape(at);
        Variable copy = NewArray(host.Compilation.CreateArrayTypeSymbol(element), [LengthOf(collection, at)], at, "clone");
        Transfer(collection, copy, Number(0), at, "clone");
        return copy;
    }

    /// <summary>Copies all of a collection into another that does not overlap it.</summary>
    private void Transfer(Variable from, Variable to, Variable offset, IOperation at, string role) => Each(from, at, role, index =>
    {
        Variable item = Cast((from is Window window ? ElementAt(window, index, at) : ItemOf(from, index, at)).Read(), to.Type.ItemType(), isChecked: false, at);
        ItemOf(to, Sum(offset, index, at), at).Write(item, at);
    });

    private Place ItemOf(Variable collection, Variable index, IOperation at) => ElementOf(collection, [index], collection.Type.ItemType(), at);

    private void Each(Variable collection, IOperation at, string role, Action<Variable> visit)
    {
        Variable length = LengthOf(collection, at);
        Flow Visit(Variable index)
        {
            visit(index);
            return Flow.Onward;
        }

        Count(at, () => length, Visit, role);
    }
}
