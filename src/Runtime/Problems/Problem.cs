using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// <c>minimize Σ f_i(x) + φ_i(x)</c>, described at run time: by an annotated class's <c>Describe</c>, which goes on
/// following that object's members, or by hand. Threads may share a problem while nothing changes it.
/// </summary>
/// <typeparam name="T">The scalar type, <see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed partial class Problem<T> : ITermSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ITermSource<T>? members;
    private readonly List<Entry> entries = [];

    // The position of each entry, or none where several share a name.
    private readonly Dictionary<string, int> positions = [];

    /// <summary>A problem with no terms yet.</summary>
    /// <param name="dimension">The length of x.</param>
    /// <exception cref="ArgumentOutOfRangeException">The dimension is not positive, is above 250,000,000, or needs more memory than the process has.</exception>
    public Problem(int dimension)
    {
        Scalar.RequireSupported<T>();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        Dimension = SizeLimits.Length<T>(dimension, nameof(Problem<T>), SizeLimits.SolverVectors);
    }

    internal Problem(int dimension, ITermSource<T> members)
        : this(dimension) => this.members = members;

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>Adds an f, and returns this problem.</summary>
    /// <param name="function">The function.</param>
    /// <param name="name">What errors and <see cref="Replace"/> call it; by default, the expression that was passed.</param>
    /// <param name="term">The index of its term; by default the first that is free, so the k-th f pairs with the k-th φ.</param>
    /// <param name="lipschitz">A Lipschitz constant of the gradient, in place of the function's own.</param>
    public Problem<T> AddSmooth(
        ISmoothFunction<T> function, [CallerArgumentExpression(nameof(function))] string name = "f", int? term = null, double? lipschitz = null)
    {
        Require.NonNegative<double>(lipschitz ?? 0, name, nameof(lipschitz));
        return Add(new(function, name, IsSmooth: true, Index(term), lipschitz, IsPrimary: false));
    }

    /// <summary>Adds an f that applies to G·x, and returns this problem.</summary>
    /// <param name="function">The function.</param>
    /// <param name="of">G.</param>
    /// <param name="name">What errors and <see cref="Replace"/> call it; by default, the expression that was passed.</param>
    /// <param name="term">The index of its term; by default the first that is free, so the k-th f pairs with the k-th φ.</param>
    /// <param name="lipschitz">A Lipschitz constant of the function's own gradient, which is multiplied by ‖G‖².</param>
    public Problem<T> AddSmooth(
        ISmoothFunction<T> function, ILinearMap<T> of, [CallerArgumentExpression(nameof(function))] string name = "f", int? term = null, double? lipschitz = null)
    {
        ArgumentNullException.ThrowIfNull(of);
        AddSmooth(function, name, term, lipschitz);
        return MapLast(of);
    }

    /// <summary>Adds a φ, and returns this problem.</summary>
    /// <param name="function">The function.</param>
    /// <param name="name">What errors and <see cref="Replace"/> call it; by default, the expression that was passed.</param>
    /// <param name="term">The index of its term; by default the first that is free, so the k-th f pairs with the k-th φ.</param>
    /// <param name="primary">Whether a solve returns this term's point, instead of the first constraint's or the first φ's.</param>
    public Problem<T> AddProx(
        IProxFunction<T> function, [CallerArgumentExpression(nameof(function))] string name = "φ", int? term = null, bool primary = false) =>
        Add(new(function, name, IsSmooth: false, Index(term), Lipschitz: null, primary));

    /// <summary>Adds a φ that applies to G·x, and returns this problem.</summary>
    /// <param name="function">The function.</param>
    /// <param name="of">G.</param>
    /// <param name="name">What errors and <see cref="Replace"/> call it; by default, the expression that was passed.</param>
    /// <param name="term">The index of its term; by default the first that is free, so the k-th f pairs with the k-th φ.</param>
    public Problem<T> AddProx(IProxFunction<T> function, ILinearMap<T> of, [CallerArgumentExpression(nameof(function))] string name = "φ", int? term = null)
    {
        ArgumentNullException.ThrowIfNull(of);
        AddProx(function, name, term);
        return MapLast(of);
    }

    /// <summary>Puts another function in the place of the one that was added under this name. Solvers see it at their next solve.</summary>
    /// <exception cref="ArgumentException">The name is unknown or used twice, or the function is of the other kind.</exception>
    public void Replace(string name, IFunction<T> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        int found = Find(name);
        Entry entry = entries[found];
        if (entry.IsSmooth ? function is not ISmoothFunction<T> : function is not IProxFunction<T>)
        {
            throw new ArgumentException($"{name} needs a {(entry.IsSmooth ? "smooth" : "proximal")} function.", nameof(function));
        }

        entries[found] = entry with { Function = function };
    }

    /// <summary>Puts another map in the place of the one that the function of this name applies to.</summary>
    /// <exception cref="ArgumentException">The name is unknown or used twice, or its function applies to x itself.</exception>
    public void ReplaceMap(string name, ILinearMap<T> of)
    {
        ArgumentNullException.ThrowIfNull(of);
        int found = Find(name);
        entries[found] = entries[found].Map is null ? throw new ArgumentException($"{name} was added without a map.", nameof(name)) : entries[found] with { Map = of };
    }

    void ITermSource<T>.Bind(TermList<T> terms)
    {
        members?.Bind(terms);
        foreach (Entry entry in entries)
        {
            if (entry.IsSmooth)
            {
                terms.AddSmooth((ISmoothFunction<T>)entry.Function, entry.Name, entry.Term, entry.Lipschitz, entry.Map, entry.MapName);
            }
            else
            {
                terms.AddProx((IProxFunction<T>)entry.Function, entry.Name, entry.Term, entry.IsPrimary, entry.Map, entry.MapName);
            }
        }
    }

    private static int Index(int? term) => term is < 0 or > Pairing.LargestIndex
        ? throw new ArgumentOutOfRangeException(nameof(term), term, Invariant($"A term's index lies between 0 and {Pairing.LargestIndex}."))
        : term ?? Pairing.None;

    private int Find(string name) =>
        name is null || !positions.TryGetValue(name, out int found) ? throw new ArgumentException($"No function was added under the name {name}.", nameof(name))
        : found == Pairing.None ? throw new ArgumentException($"More than one function is named {name}.", nameof(name))
        : found;

    private Problem<T> MapLast(ILinearMap<T> map)
    {
        entries[^1] = entries[^1] with { Map = map, MapName = $"the map of {entries[^1].Name}" };
        return this;
    }

    private Problem<T> Add(Entry entry)
    {
        ArgumentNullException.ThrowIfNull(entry.Function, "function");
        ArgumentNullException.ThrowIfNull(entry.Name, "name");
        positions[entry.Name] = positions.ContainsKey(entry.Name) ? Pairing.None : entries.Count;
        entries.Add(entry);
        return this;
    }

    private readonly record struct Entry(
        IFunction<T> Function, string Name, bool IsSmooth, int Term, double? Lipschitz, bool IsPrimary, ILinearMap<T>? Map = null, string? MapName = null);
}
