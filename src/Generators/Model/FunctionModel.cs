namespace Spingarn.Generators.Model;

/// <summary>How a member supplies functions.</summary>
internal enum MemberShape
{
    Single,
    Array,

    /// <summary>A method on the whole vector.</summary>
    Method,

    /// <summary>A method on one coordinate.</summary>
    Formula,
}

/// <summary>What the generated loop can do with a function.</summary>
internal enum FunctionForm
{
    /// <summary>Call it on the whole vector.</summary>
    Called,

    /// <summary>Inline it, one register of coordinates at a time.</summary>
    Separable,

    /// <summary>Treat its gradient as M·x + c.</summary>
    Affine,
}

/// <summary>A member marked <c>[Smooth]</c> or <c>[Prox]</c>.</summary>
/// <param name="Name">The member's name, for messages and comments.</param>
/// <param name="Access">An expression for it.</param>
/// <param name="Shape">How it supplies functions.</param>
internal sealed record FunctionModel(string Name, string Access, MemberShape Shape)
{
    public FunctionForm Form { get; init; }

    /// <summary>The type that the loop reads the function as.</summary>
    public string Type { get; init; } = "";

    /// <summary>The function's type in a few words, for comments.</summary>
    public string Description { get; init; } = "";

    /// <summary>Whether its prox clips, and so comes last in a merged term.</summary>
    public bool IsBounds { get; init; }

    /// <summary>Whether its gradient could be anything in the padding of x.</summary>
    public bool NeedsMask { get; init; }

    /// <summary>The index that it asks for, or <see cref="Pairing.None"/>.</summary>
    public int Term { get; init; } = Pairing.None;

    public bool IsPrimary { get; init; }

    /// <summary>An expression for a declared Lipschitz constant.</summary>
    public string? Lipschitz { get; init; }

    /// <summary>For a method: an expression for the gradient method of an f, or for the value method of a φ.</summary>
    public string? Companion { get; init; }

    /// <summary>For a method on one coordinate: what the loop runs, which is the derivative of an f or the prox of a φ.</summary>
    public FormulaModel? Formula { get; init; }

    /// <summary>For a method on one coordinate: the function's value, unless it is a constraint.</summary>
    public FormulaModel? Value { get; init; }

    /// <summary>The gradient, if the generator derived it.</summary>
    public DerivativeModel? Derivative { get; init; }

    /// <summary>Whether its companion takes a tape, which the function object holds.</summary>
    public bool UsesTape => Derivative is { UsesTape: true };

    /// <summary>The member that holds A, if the function applies to A·x.</summary>
    public MapModel? Map { get; init; }

    /// <summary>Whether the loop calls the user's method itself, and not a function object.</summary>
    public bool IsCalledDirectly => Shape == MemberShape.Method && Map is null && !UsesTape;
}

/// <summary>The name of a member that holds a map or a list of maps, an expression for it, and the type that the loop reads a smooth composition as.</summary>
internal sealed record MapModel(string Name, string Access, string Type);
