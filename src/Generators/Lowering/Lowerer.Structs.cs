using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Lowering;

// Tuples, and the structs of this project. One that holds something that depends on x becomes a variable for each field.
internal sealed partial class Lowerer
{
    private static string FieldName(ISymbol member) => ((member as IFieldSymbol)?.AssociatedSymbol ?? member).Name;

    // A member may have the same name as the parameter that initializes it.
    private static string CapturedName(IParameterSymbol parameter) => parameter.Name + "Argument";

    private static string ItemName(int position) => "Item" + CSharpText.Number(position + 1);

    private static Variable Part(Compound whole, string name, IOperation at) =>
        whole.Parts.TryGetValue(name, out Variable part) ? part : new Unusable(null, new(at, $"the use of '{name}', which cannot be followed here"));

    /// <summary>The fields of a type that can be taken apart. A property stands for its hidden field.</summary>
    private static IEnumerable<(ISymbol Member, ITypeSymbol Type)> Fields(ITypeSymbol type) => type is INamedTypeSymbol { IsTupleType: true } tuple
        ? tuple.TupleElements.Select(field => ((ISymbol)(field.CorrespondingTupleField ?? field), field.Type))
        : type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic && (field.AssociatedSymbol ?? field).CanBeReferencedByName)
            .Select(field => (field.AssociatedSymbol ?? field, field.Type));

    // Fields that overlap, or that stand for many, are not variables of their own.
    private bool CanTakeApart(ITypeSymbol? type) => type is { IsTupleType: true }
        || (type is { TypeKind: TypeKind.Struct } && host.Declares(type)
            && !type.GetAttributes().Any(attribute => attribute.AttributeClass.Is("System.Runtime.CompilerServices", "InlineArrayAttribute"))
            && type.GetMembers().OfType<IFieldSymbol>().All(field => field is { IsFixedSizeBuffer: false, RefKind: RefKind.None }
                && !field.GetAttributes().Any(attribute => attribute.AttributeClass.Is("System.Runtime.InteropServices", "FieldOffsetAttribute"))));

    private Compound TakeApart(Variable value, IOperation at)
    {
        if (Usable(value) is Compound compound)
        {
            return compound;
        }

        Variable Read(ISymbol member, ITypeSymbol type)
        {
            try
            {
                if (value.IsDefault)
                {
                    return Default(type, at);
                }

                bool isStored = member is not IPropertySymbol property || host.IsAutomatic(property);
                return isStored ? Compute(type, Access(member, value, at), at, Cost.Cheap) : throw Unsupported(at);
            }
            catch (NotDifferentiableException fault)
            {
                return new Unusable(type, fault);
            }
        }

        return CanTakeApart(value.Type)
            ? new(value.Type, Fields(value.Type!).ToDictionary(field => field.Member.Name, field => Read(field.Member, field.Type)))
            : throw Escape(at);
    }

    private Place PartOf(Place whole, string name, IOperation at) => new(
        () => Part(TakeApart(whole.Read(), at), name, at),
        (value, blame) =>
        {
            Compound old = TakeApart(whole.Read(), at);
            Dictionary<string, Variable> parts = old.Parts.ToDictionary(part => part.Key, part => part.Value);
            parts[name] = value;
            whole.Write(new Compound(old.Type, parts), blame);
        });

    /// <summary>Puts together again a value that has been taken apart.</summary>
    private Variable Assemble(Compound value, IOperation at)
    {
        if (value.Type!.IsTupleType)
        {
            return Compute(value.Type, $"({Code.List(value.Parts.Values)})", at, Cost.Declared);
        }

        List<ISymbol> members = [.. Fields(value.Type).Select(field => field.Member)];
        bool CanSet(ISymbol member) => member is IPropertySymbol property
            ? property.SetMethod is { } setter && host.CanAccess(setter) && host.IsAutomatic(property)
            : member is IFieldSymbol { IsReadOnly: false } && host.CanAccess(member);

        Code assignments = Code.Join(members.Select(member => (Code)$"{CSharpText.Identifier(member.Name)} = {value.Parts[member.Name]}"));
        return members.Count == value.Parts.Count && members.All(CanSet)
            ? Compute(value.Type, $"default({spelling.Type(value.Type, at)}) with {{ {assignments} }}", at)
            : throw Escape(at);
    }

    private Compound Tuple(ITypeSymbol? type, IEnumerable<Variable> items)
    {
        Variable[] parts = [.. items];
        type ??= host.Compilation.CreateTupleTypeSymbol(parts.Select(part => part.Type ?? host.Compilation.ObjectType).ToImmutableArray());
        return new(type, Enumerable.Range(0, parts.Length).ToDictionary(ItemName, k => parts[k]));
    }

    /// <summary>The items of a tuple, or what a <c>Deconstruct</c> method gives.</summary>
    private Variable[] Positions(Variable value, int count, IOperation at)
    {
        if (value.Type is { IsTupleType: true })
        {
            return [.. TakeApart(value, at).Parts.Values];
        }

        IMethodSymbol[] methods = [.. value.Type.Lineage().SelectMany(type => type.GetMembers("Deconstruct")).OfType<IMethodSymbol>()
            .Where(method => method.Parameters.Length == count && !method.IsStatic)];
        IMethodSymbol method = methods.FirstOrDefault() ?? throw new NotDifferentiableException(at, "a deconstruction by an extension method");
        if (method.IsImplicitlyDeclared && value is Compound record)
        {
            return [.. method.Parameters.Select(parameter => method.ContainingType.GetMembers(parameter.Name).FirstOrDefault() is IPropertySymbol property
                ? Property(property, ReadOnly(record), [], isVirtual: true, at).Read()
                : Part(record, parameter.Name, at))];
        }

        Place[] outputs = [.. method.Parameters.Select(parameter => Temporary(Default(parameter.Type, at), "out " + parameter.Name, null, at))];
        Invoke(method, ReadOnly(value), outputs, isVirtual: true, at);
        return [.. outputs.Select(output => output.Read())];
    }

    private Variable Create(IObjectCreationOperation creation)
    {
        ITypeSymbol? type = TypeOf(creation);
        IMethodSymbol constructor = creation.Constructor ?? throw Unsupported(creation);
        if (creation.Initializer is not null && !MustFollow(creation))
        {
            return Quote(creation);
        }

        Place[] arguments = Arguments(creation.Arguments);
        if (!CanTakeApart(type) || !(arguments.Any(argument => IsTracked(argument.Read())) || creation.Initializer is not null))
        {
            if (creation.Initializer is not null || constructor.Parameters.Any(IsOutput))
            {
                throw Escape(creation);
            }

            spelling.Require(constructor, null, creation);
            Variable made = Compute(type, $"new {spelling.Type(type, creation)}({Code.List(arguments.Select(argument => argument.Read()))})", creation);
            made.IsOwn = type is { IsReferenceType: true };
            return made;
        }

        Place instance = Temporary(TakeApart(Default(type, creation), creation), "new", null, creation);
        Construct(constructor, instance, arguments, creation);
        return Initialize(instance, creation.Initializer);
    }

    private Variable Initialize(Place instance, IObjectOrCollectionInitializerOperation? initializer)
    {
        subjects.Push(instance);
        foreach (IOperation assignment in initializer?.Initializers.AsEnumerable() ?? [])
        {
            Value(assignment);
        }

        subjects.Pop();
        return instance.Read();
    }

    private void Construct(IMethodSymbol constructor, Place instance, Place[] arguments, IOperation at)
    {
        if (constructor.ContainingType.IsTupleType)
        {
            instance.Write(arguments.Length is > 0 and < 8 ? Tuple(instance.Read().Type, arguments.Select(argument => argument.Read())) : throw Unsupported(at), at);
            return;
        }

        if (host.SyntaxOf(constructor.OriginalDefinition) is not { } syntax || constructor.IsImplicitlyDeclared)
        {
            return;
        }

        Within(constructor, instance, arguments, at, () =>
        {
            var chained = ((host.OperationOf(syntax) as IConstructorBodyOperation)?.Initializer as IExpressionStatementOperation)?.Operation as IInvocationOperation;
            if (chained is { TargetMethod.IsImplicitlyDeclared: false })
            {
                Construct(chained.TargetMethod, instance, Arguments(chained.Arguments), chained);
            }
            else
            {
                InitializeFields(constructor.OriginalDefinition, syntax is TypeDeclarationSyntax, instance, at);
            }

            Statement(host.BodyOf(constructor));
        });
    }

    private void InitializeFields(IMethodSymbol constructor, bool isPrimary, Place instance, IOperation at)
    {
        foreach ((ISymbol member, _) in Fields(constructor.ContainingType))
        {
            SyntaxNode? syntax = host.SyntaxOf(member);
            SyntaxNode? initializer = (syntax as VariableDeclaratorSyntax)?.Initializer ?? (syntax as PropertyDeclarationSyntax)?.Initializer;
            Variable? value = syntax is ParameterSyntax ? Bound(constructor.Parameters.First(parameter => parameter.Name == member.Name))!.Read() : null;
            if (host.OperationOf(initializer) is ISymbolInitializerOperation initial)
            {
                value = Value(initial.Value);
            }

            if (value is not null)
            {
                PartOf(instance, member.Name, at).Write(value, at);
            }
        }

        foreach (IParameterSymbol parameter in constructor.Parameters.Where(parameter => isPrimary && IsCaptured(parameter)))
        {
            PartOf(instance, CapturedName(parameter), at).Write(Bound(parameter)!.Read(), at);
        }
    }

    // A record's parameters are its properties. Those of another struct live on if the body of a member uses them.
    private bool IsCaptured(IParameterSymbol parameter) => !parameter.ContainingType.IsRecord
        && parameter.ContainingType.GetMembers().OfType<IMethodSymbol>().Where(method => method.MethodKind != MethodKind.Constructor)
            .SelectMany(method => host.BodyOf(method)?.Descendants() ?? []).OfType<IParameterReferenceOperation>()
            .Any(reference => reference.Parameter.HasDefinitionOf(parameter));
}
