using System.Numerics;
using System.Reflection;

namespace Spingarn.Tests.Functions;

/// <summary>Marks a method of the catalog that gives entries, or one that gives the lengths that its entries can have.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SectionAttribute : Attribute;

/// <summary>
/// Every built-in function, one line each: how to build it, its reference, and its setters. The lines are in the Catalogue
/// folder. A name is that of the class, and after a comma a variant.
/// </summary>
internal static partial class Catalog<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly Dictionary<string, Func<Draw<T>, Specimen<T>>> Entries = Gather<Func<Draw<T>, Specimen<T>>>();

    // For a function that cannot have every length: the one to take in the place of a wanted one.
    private static readonly Dictionary<string, Func<int, int>> Lengths = Gather<Func<int, int>>();

    public static IEnumerable<string> All => Entries.Keys;

    /// <summary>The entries that implement an interface.</summary>
    public static TheoryData<string> Names<TInterface>() => [.. All.Where(name => Make(name, Draw(name, 3)).Function is TInterface)];

    /// <summary>Parameters of about this length.</summary>
    public static Draw<T> Draw(string name, int length, int seed = 0, bool spoiled = false) => new(Lengths.GetValueOrDefault(name)?.Invoke(length) ?? length, seed, spoiled);

    public static Specimen<T> Make(string name, Draw<T> draw) => Entries[name](draw);

    /// <summary>An entry at every length from 1 to 70 that it can have, which covers every remainder of every vector width.</summary>
    public static IEnumerable<(Specimen<T> Specimen, Draw<T> Draw)> Sweep(string name) =>
        Enumerable.Range(1, 70).Select(n => Draw(name, n)).DistinctBy(draw => draw.Length).Select(draw => (Make(name, draw), draw));

    private static Dictionary<string, TValue> Gather<TValue>() => typeof(Catalog<T>).GetMethods(BindingFlags.Static | BindingFlags.NonPublic)
        .Where(method => method.IsDefined(typeof(SectionAttribute))).Select(method => method.Invoke(null, null)).OfType<Dictionary<string, TValue>>().SelectMany(section => section).ToDictionary();

    private static Specimen<T> Of<TFunction>(TFunction function, Reference reference, params Action<TFunction, Draw<T>>[] setters)
        where TFunction : IFunction<T> =>
        new(function, reference, [.. setters.Select(setter => (Action<Draw<T>>)(draw => setter(function, draw)))]);
}
