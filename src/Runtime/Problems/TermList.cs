using System.ComponentModel;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Spingarn.CompilerServices;

/// <summary>
/// The terms of a problem as they are at one moment. A solver refills its list at every solve, which is how it sees
/// replaced terms, and the list reuses its memory.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TermList<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to this many φ, a search by name is faster than an index.
    private const int MostSearched = 16;

    private readonly List<Part<ISmoothFunction<T>>> smooth = [];
    private readonly List<Part<IProxFunction<T>>> prox = [];
    private readonly List<int> smoothRequests = [];
    private readonly List<int> proxRequests = [];
    private readonly Pairing pairing = new();
    private readonly List<(MapBinding<T> Binding, Composition<T> Composition)> maps = [];
    private Dictionary<(string Name, int Element), int>? positions;
    private EmptyTerms<T>? empty;
    private bool isIndexed;
    private int mapCount;
    private int smoothMembers;
    private int proxMembers;

    internal TermList(int dimension) => Dimension = SizeLimits.Length<T>(dimension, nameof(Problem<T>), SizeLimits.SolverVectors);

    /// <summary>The number of terms, m.</summary>
    internal int Count => pairing.Count;

    internal int Dimension { get; }

    internal int ScratchLength { get; private set; }

    /// <summary>Whether generated code can run on these functions. If not, the generic loop runs in its place.</summary>
    internal bool FitsKernels { get; private set; }

    /// <summary>The most rows of a map that a φ applies to, or zero if none does.</summary>
    internal int MostRows { get; private set; }

    /// <summary>The most coordinates of an f that reads only a slice of x, or zero if none does.</summary>
    internal int LongestSlice { get; private set; }

    internal bool HasMappedProx => MostRows > 0;

    internal int ConstraintCount { get; private set; }

    /// <summary>The position of the φ whose point a solve returns, or <see cref="Pairing.None"/> if no φ applies to x itself.</summary>
    internal int PrimaryProx { get; private set; }

    /// <summary>The term whose point a solve returns.</summary>
    internal int PrimaryTerm { get; private set; }

    internal ReadOnlySpan<Part<ISmoothFunction<T>>> SmoothParts => CollectionsMarshal.AsSpan(smooth);

    internal ReadOnlySpan<Part<IProxFunction<T>>> ProxParts => CollectionsMarshal.AsSpan(prox);

    /// <summary>Adds the function that a member holds. With <paramref name="mapName"/>, it applies to the map that this other member holds.</summary>
    public void AddSmooth(ISmoothFunction<T>? function, string name, int term = Pairing.None, double? lipschitz = null, object? map = null, string? mapName = null) =>
        Add(new Part<ISmoothFunction<T>>(function!, name, smoothMembers++, null, lipschitz), term, map, mapName);

    /// <summary>Adds the functions of a member that is an array. They share a map, or have one each.</summary>
    public void AddSmoothArray(
        IReadOnlyList<ISmoothFunction<T>?>? functions, string name, int term = Pairing.None, double? lipschitz = null, object? map = null, string? mapName = null)
    {
        IReadOnlyList<object?>? each = MapsOf((functions ?? throw Missing(name)).Count, name, map, mapName);
        for (int e = 0; e < functions.Count; e++)
        {
            Add(new Part<ISmoothFunction<T>>(functions[e]!, name, smoothMembers, e, lipschitz), term == Pairing.None ? term : term + e, each is null ? map : each[e], mapName);
        }

        smoothMembers++;
    }

    /// <inheritdoc cref="AddSmooth"/>
    public void AddProx(IProxFunction<T>? function, string name, int term = Pairing.None, bool primary = false, object? map = null, string? mapName = null) =>
        Add(new Part<IProxFunction<T>>(function!, name, proxMembers++, null), term, primary, map, mapName);

    /// <inheritdoc cref="AddSmoothArray"/>
    public void AddProxArray(
        IReadOnlyList<IProxFunction<T>?>? functions, string name, int term = Pairing.None, bool primary = false, object? map = null, string? mapName = null)
    {
        IReadOnlyList<object?>? each = MapsOf((functions ?? throw Missing(name)).Count, name, map, mapName);
        for (int e = 0; e < functions.Count; e++)
        {
            Add(new Part<IProxFunction<T>>(functions[e]!, name, proxMembers, e), term == Pairing.None ? term : term + e, primary && e == 0, each is null ? map : each[e], mapName);
        }

        proxMembers++;
    }

    /// <summary>Which smooth member, counted from zero, gives a term its f; −1 if it has none.</summary>
    public int SmoothMember(int term) => pairing.SmoothOf(term) is var k and >= 0 ? smooth[k].Member : Pairing.None;

    /// <summary>Which proximal member, counted from zero, gives a term its φ; −1 if it has none.</summary>
    public int ProxMember(int term) => pairing.ProxOf(term) is var k and >= 0 ? prox[k].Member : Pairing.None;

    /// <summary>A term's f, as its own type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TFunction Smooth<TFunction>(int term)
        where TFunction : class => (TFunction)SmoothParts[pairing.SmoothOf(term)].Function;

    /// <summary>A term's φ, as its own type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TFunction Prox<TFunction>(int term)
        where TFunction : class => (TFunction)ProxParts[pairing.ProxOf(term)].Function;

    /// <summary>The Lipschitz constant of an f, for the plain method, which cannot do without.</summary>
    internal static double LipschitzOf(in Part<ISmoothFunction<T>> part)
    {
        double constant = part.Lipschitz ?? part.Function.Lipschitz
            ?? throw new ArgumentException($"Method.Plain needs a Lipschitz constant for {part.Label}. Declare one, or use Method.Accelerated.");
        return constant >= 0 ? constant : throw new ArgumentException(Invariant($"The Lipschitz constant of {part.Label} is {constant}; it must not be negative."));
    }

    internal ISmoothFunction<T>? SmoothOf(int term) => pairing.SmoothOf(term) is var k and >= 0 ? SmoothParts[k].Function : null;

    internal Part<ISmoothFunction<T>>? SmoothPartOf(int term) => pairing.SmoothOf(term) is var k and >= 0 ? SmoothParts[k] : null;

    internal IProxFunction<T>? ProxOf(int term) => pairing.ProxOf(term) is var k and >= 0 ? ProxParts[k].Function : null;

    /// <summary>The position of a term's φ in <see cref="ProxParts"/>, or <see cref="Pairing.None"/>.</summary>
    internal int ProxPosition(int term) => pairing.ProxOf(term);

    /// <summary>The map of a term's φ, if it has one.</summary>
    internal LinearOperator? MapOf(int term) => pairing.ProxOf(term) is var k and >= 0 ? ProxParts[k].Map : null;

    /// <summary>The position in <see cref="ProxParts"/> of the φ with this name.</summary>
    internal int FindProx(string name, int element)
    {
        if (prox.Count > MostSearched && Positions().GetValueOrDefault((name, element), Pairing.None) is int position and not Pairing.None)
        {
            return position;
        }

        int found = Pairing.None;
        for (int k = 0; k < prox.Count; k++)
        {
            if (prox[k].Name == name && (prox[k].Element ?? 0) == element)
            {
                found = found == Pairing.None ? k : throw new ArgumentException($"More than one proximal function is named {name}.", nameof(name));
            }
        }

        return found != Pairing.None ? found : throw new ArgumentException(
            Invariant($"No proximal function is named {name}{(element == 0 ? "" : $"[{element}]")}. The names are: {string.Join(", ", prox.Select(part => part.Label).Take(20))}."), nameof(name));
    }

    /// <summary>A term's members in words.</summary>
    internal string Label(int term) => (pairing.SmoothOf(term), pairing.ProxOf(term)) switch
    {
        (Pairing.None, int p) => prox[p].Label,
        (int s, Pairing.None) => smooth[s].Label,
        (int s, int p) => $"{smooth[s].Label} + {prox[p].Label}",
    };

    /// <summary>Puts another f of the same sizes in the place of one, until the terms are read again. Generated code cannot see it.</summary>
    internal void Substitute(int position, ISmoothFunction<T> function)
    {
        smooth[position] = smooth[position] with { Function = function, Local = function, Lipschitz = null };
        FitsKernels = false;
    }

    /// <summary>Reads the terms anew, and checks them.</summary>
    [MethodImpl(LaneLoop.Hot)]
    internal void Fill(ITermSource<T> source)
    {
        smooth.Clear();
        prox.Clear();
        smoothRequests.Clear();
        proxRequests.Clear();
        (smoothMembers, proxMembers, ScratchLength, ConstraintCount, PrimaryProx, PrimaryTerm) = (0, 0, 0, 0, Pairing.None, 0);
        (FitsKernels, mapCount, MostRows, LongestSlice, isIndexed) = (true, 0, 0, 0, false);
        source.Bind(this);
        if (!pairing.TryPair(smoothRequests, proxRequests, out int smoothClash, out int proxClash))
        {
            (string label, int index) = smoothClash >= 0 ? (smooth[smoothClash].Label, smoothRequests[smoothClash]) : (prox[proxClash].Label, proxRequests[proxClash]);
            throw new ArgumentException(Invariant($"{label} asks for term {index}, which already has a function of that kind."));
        }

        if (Count == 0)
        {
            throw new ArgumentException("The problem has no terms: none was added, or its arrays are all empty.");
        }

        int firstPlain = Pairing.None;
        for (int k = 0; k < prox.Count; k++)
        {
            (bool isConstraint, bool isPlain) = (ProxParts[k].Function.IsConstraint, ProxParts[k].Map is null);
            ConstraintCount += isConstraint ? 1 : 0;
            PrimaryProx = PrimaryProx == Pairing.None && isPlain && isConstraint ? k : PrimaryProx;
            firstPlain = firstPlain == Pairing.None && isPlain ? k : firstPlain;
        }

        PrimaryProx = PrimaryProx == Pairing.None ? firstPlain : PrimaryProx;
        while (PrimaryProx != Pairing.None && pairing.ProxOf(PrimaryTerm) != PrimaryProx)
        {
            PrimaryTerm++;
        }
    }

    private static ArgumentException Missing(string label) => new($"{label} is null; it must hold a function.");

    private static IReadOnlyList<object?>? MapsOf(int count, string name, object? map, string? mapName) =>
        map is ILinearMap<T> || map is not IReadOnlyList<object?> each ? null
        : each.Count == count ? each
        : throw new ArgumentException(Invariant($"{name} has {count} functions, but {mapName} has {each.Count} maps."));

    private static ArgumentException WrongDimension(string label, int dimension, int expected, string? mapName) => new(mapName is null
        ? Invariant($"{label} has dimension {dimension}, but the problem has dimension {expected}.")
        : Invariant($"{label} has dimension {dimension}, but {mapName} has {expected} rows."));

    // The position of each φ, or none where several share a name.
    private Dictionary<(string Name, int Element), int> Positions()
    {
        positions ??= [];
        if (!isIndexed)
        {
            positions.Clear();
            for (int k = 0; k < prox.Count; k++)
            {
                ref int position = ref CollectionsMarshal.GetValueRefOrAddDefault(positions, (prox[k].Name, prox[k].Element ?? 0), out bool isTaken);
                position = isTaken ? Pairing.None : k;
            }
        }

        isIndexed = true;
        return positions;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Add(in Part<ISmoothFunction<T>> part, int term, object? map, string? mapName)
    {
        if (part.Lipschitz is double constant && !(constant >= 0 && double.IsFinite(constant)))
        {
            throw new ArgumentException(Invariant($"The Lipschitz constant of {part.Label} is {constant}; it must be finite and not negative."));
        }

        if (mapName is not null)
        {
            AddComposed(part, term, map, mapName);
            return;
        }

        Admit(part, Dimension, null);
        smooth.Add(part);
        smoothRequests.Add(term);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void AddComposed(in Part<ISmoothFunction<T>> part, int term, object? map, string mapName)
    {
        int rows = Follow(part, map, mapName).Rows;
        if (rows == 0)
        {
            Add(part with { Function = AdmitEmpty(part, mapName).Zero, Lipschitz = null, HasNoRows = true }, term, null, null);
            return;
        }

        Admit(part, rows, mapName);
        Composition<T> composition = maps[mapCount - 1].Composition.Of(part.Function, part.Lipschitz);
        Part<ISmoothFunction<T>> composed = part with { Function = composition, Lipschitz = null };
        if (composition.Coordinates is int[] coordinates)
        {
            composed = composed with { Coordinates = coordinates, Local = composition.OnCoordinates() };
            (ScratchLength, LongestSlice) = (Math.Max(ScratchLength, composed.Local.ScratchLength(coordinates.Length)), Math.Max(LongestSlice, coordinates.Length));
        }

        Add(composed, term, null, null);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Add(in Part<IProxFunction<T>> part, int term, bool primary, object? map, string? mapName)
    {
        LinearOperator? bound = mapName is null ? null : Follow(part, map, mapName).Operator;
        Part<IProxFunction<T>> mapped = part with { Map = bound };
        if (bound?.Rows == 0)
        {
            EmptyTerms<T> standIn = AdmitEmpty(part, mapName!);
            mapped = part with { Function = standIn.Free, Map = standIn.ZeroRow, HasNoRows = true };
        }

        MostRows = Math.Max(MostRows, mapped.Map?.Rows ?? 0);
        Admit(mapped, mapped.Map?.Rows ?? Dimension, mapName);
        if (primary)
        {
            PrimaryProx = PrimaryProx == Pairing.None ? prox.Count
                : throw new ArgumentException($"{prox[PrimaryProx].Label} and {part.Label} are both primary; a solve returns one point.");
        }

        prox.Add(mapped);
        proxRequests.Add(term);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private MapBinding<T> Follow<TFunction>(in Part<TFunction> part, object? map, string mapName)
    {
        if (mapCount == maps.Count)
        {
            var added = new MapBinding<T>();
            maps.Add((added, new(added)));
        }

        MapBinding<T> binding = maps[mapCount++].Binding;
        binding.Follow(map, part.Name, mapName, part.Element);
        return binding.Columns == Dimension ? binding
            : throw new ArgumentException(Invariant($"{part.Label} applies to {mapName}, which has {binding.Columns} columns, but the problem has dimension {Dimension}."));
    }

    private EmptyTerms<T> AdmitEmpty<TFunction>(in Part<TFunction> part, string mapName)
        where TFunction : class, IFunction<T>
    {
        Admit(part, 0, mapName);
        EmptyTerms<T>.RequireVanishing(part.Function, part.Name, mapName);
        return empty ??= new(Dimension);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Admit<TFunction>(in Part<TFunction> part, int length, string? mapName)
        where TFunction : class, IFunction<T>
    {
        IFunction<T> function = part.Function ?? throw Missing(part.Label);
        if (function.Dimension is int dimension && dimension != length)
        {
            throw WrongDimension(part.Label, dimension, length, mapName);
        }

        FitsKernels &= mapName is not null || ((function as IInlineWhenFitting)?.Fits(length) ?? true);
        ScratchLength = Math.Max(ScratchLength, function.ScratchLength(length));
    }
}
