using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// What stands in for a term whose map has no rows: the zero function, or one row of zeros without bounds. The term keeps its
/// place and its name, and neither a method nor the checker ever meets an empty vector.
/// </summary>
internal sealed class EmptyTerms<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ISmoothFunction<T> Zero => field ??= new Linear<T>(new T[dimension]);

    public IProxFunction<T> Free { get; } = new Box<T>(double.NegativeInfinity, double.PositiveInfinity);

    public SparseMatrix ZeroRow { get; } = new(dimension, [0, 0], [], []);

    /// <summary>Refuses a function that says something about the empty vector, as a simplex does, which has no such point.</summary>
    public static void RequireVanishing(IFunction<T> function, string name, string mapName)
    {
        double value;
        try
        {
            value = function.Value([], Require.Scratch<T>([], function.ScratchLength(0)));
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{mapName} has no rows, but {name} needs some. {error.Message}", error);
        }

        if (value != 0)
        {
            throw new ArgumentException(Invariant($"{mapName} has no rows, but {name} needs some: without any, its value is {value} and not 0."));
        }
    }
}
