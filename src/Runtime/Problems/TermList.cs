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
    private readonly List<Part<ISmoothFunction<T>>> smooth = [];
    private readonly List<Part<IProxFunction<T>>> prox = [];
    private readonly List<int> smoothRequests = [];
    private readonly List<int> proxRequests = [];
    private readonly Pairing pairing = new();
    private int smoothMembers;
    private int proxMembers;

    internal TermList(int dimension) => Dimension = dimension;

    /// <summary>The number of terms, m.</summary>
    public int Count => pairing.Count;

    internal int Dimension { get; }

    internal int ScratchLength { get; private set; }

    /// <summary>Whether generated code can run on these functions. If not, the generic loop runs in its place.</summary>
    internal bool FitsKernels { get; private set; }

    internal int ConstraintCount { get; private set; }

    /// <summary>The position of the φ whose point a solve returns, or <see cref="Pairing.None"/> if there is no φ.</summary>
    internal int PrimaryProx { get; private set; }

    /// <summary>The term whose point a solve returns.</summary>
    internal int PrimaryTerm { get; private set; }

    internal ReadOnlySpan<Part<ISmoothFunction<T>>> SmoothParts => CollectionsMarshal.AsSpan(smooth);

    internal ReadOnlySpan<Part<IProxFunction<T>>> ProxParts => CollectionsMarshal.AsSpan(prox);

    /// <summary>Adds the function that a member holds.</summary>
    public void AddSmooth(ISmoothFunction<T>? function, string name, int term = Pairing.None, double? lipschitz = null) =>
        Add(new Part<ISmoothFunction<T>>(function!, name, smoothMembers++, null, lipschitz), term);

    /// <summary>Adds the functions of a member that is an array.</summary>
    public void AddSmoothArray(IReadOnlyList<ISmoothFunction<T>?>? functions, string name, int term = Pairing.None, double? lipschitz = null)
    {
        for (int e = 0; e < (functions ?? throw Missing(name)).Count; e++)
        {
            Add(new Part<ISmoothFunction<T>>(functions[e]!, name, smoothMembers, e, lipschitz), term == Pairing.None ? term : term + e);
        }

        smoothMembers++;
    }

    /// <summary>Adds the function that a member holds.</summary>
    public void AddProx(IProxFunction<T>? function, string name, int term = Pairing.None, bool primary = false) =>
        Add(new Part<IProxFunction<T>>(function!, name, proxMembers++, null), term, primary);

    /// <summary>Adds the functions of a member that is an array.</summary>
    public void AddProxArray(IReadOnlyList<IProxFunction<T>?>? functions, string name, int term = Pairing.None, bool primary = false)
    {
        for (int e = 0; e < (functions ?? throw Missing(name)).Count; e++)
        {
            Add(new Part<IProxFunction<T>>(functions[e]!, name, proxMembers, e), term == Pairing.None ? term : term + e, primary && e == 0);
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

    internal ISmoothFunction<T>? SmoothOf(int term) => pairing.SmoothOf(term) is var k and >= 0 ? SmoothParts[k].Function : null;

    internal IProxFunction<T>? ProxOf(int term) => pairing.ProxOf(term) is var k and >= 0 ? ProxParts[k].Function : null;

    /// <summary>The position of a term's φ in <see cref="ProxParts"/>, or <see cref="Pairing.None"/>.</summary>
    internal int ProxPosition(int term) => pairing.ProxOf(term);

    /// <summary>A term's members in words.</summary>
    internal string Label(int term) => (pairing.SmoothOf(term), pairing.ProxOf(term)) switch
    {
        (Pairing.None, int p) => prox[p].Label,
        (int s, Pairing.None) => smooth[s].Label,
        (int s, int p) => $"{smooth[s].Label} + {prox[p].Label}",
    };

    /// <summary>Reads the terms anew, and checks them.</summary>
    [MethodImpl(LaneLoop.Hot)]
    internal void Fill(ITermSource<T> source)
    {
        smooth.Clear();
        prox.Clear();
        smoothRequests.Clear();
        proxRequests.Clear();
        (smoothMembers, proxMembers, ScratchLength, ConstraintCount, PrimaryProx, PrimaryTerm) = (0, 0, 0, 0, Pairing.None, 0);
        FitsKernels = true;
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

        for (int k = 0; k < prox.Count; k++)
        {
            if (ProxParts[k].Function.IsConstraint && ConstraintCount++ == 0 && PrimaryProx == Pairing.None)
            {
                PrimaryProx = k;
            }
        }

        PrimaryProx = PrimaryProx == Pairing.None && prox.Count > 0 ? 0 : PrimaryProx;
        while (pairing.ProxOf(PrimaryTerm) != PrimaryProx)
        {
            PrimaryTerm++;
        }
    }

    private static ArgumentException Missing(string label) => new($"{label} is null; it must hold a function.");

    private void Add(in Part<ISmoothFunction<T>> part, int term)
    {
        Admit(part);
        if (part.Lipschitz is double constant && !(constant >= 0 && double.IsFinite(constant)))
        {
            throw new ArgumentException(Invariant($"The Lipschitz constant of {part.Label} is {constant}; it must be finite and not negative."));
        }

        smooth.Add(part);
        smoothRequests.Add(term);
    }

    private void Add(in Part<IProxFunction<T>> part, int term, bool primary)
    {
        Admit(part);
        if (primary)
        {
            PrimaryProx = PrimaryProx == Pairing.None ? prox.Count
                : throw new ArgumentException($"{prox[PrimaryProx].Label} and {part.Label} are both primary; a solve returns one point.");
        }

        prox.Add(part);
        proxRequests.Add(term);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Admit<TFunction>(in Part<TFunction> part)
        where TFunction : class, IFunction<T>
    {
        IFunction<T> function = part.Function ?? throw Missing(part.Label);
        if (function.Dimension is int dimension && dimension != Dimension)
        {
            throw WrongDimension(part.Label, dimension);
        }

        FitsKernels &= (function as IInlineWhenFitting)?.Fits(Dimension) ?? true;
        ScratchLength = Math.Max(ScratchLength, function.ScratchLength(Dimension));
    }

    private ArgumentException WrongDimension(string label, int dimension) =>
        new(Invariant($"{label} has dimension {dimension}, but the problem has dimension {Dimension}."));
}
