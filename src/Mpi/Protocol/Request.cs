namespace Spingarn.Mpi;

/// <summary>What rank 0 can ask for.</summary>
internal enum Operation
{
    Finish,

    // Of the sum of all f.
    Value,
    Gradient,
    ValueAndGradient,
    Slope,

    // Of one φ.
    ProxValue,
    Prox,
    DiagonalProx,
    ProxSlope,
    Confine,
    InnerSizes,

    // Of all terms, in Algorithm 5.
    Iterate,
    Measure,
}

/// <summary>A command, which travels with a vector.</summary>
/// <param name="Operation">What to do.</param>
/// <param name="Rank">The rank that holds the φ.</param>
/// <param name="Index">The position of the φ there, or the number of iterations.</param>
/// <param name="Step">The step λ.</param>
/// <param name="Level">The level to confine to, or the largest Lipschitz constant.</param>
internal readonly record struct Request(Operation Operation, int Rank = 0, int Index = 0, double Step = 0, double Level = 0)
{
    public const int Length = 5;

    /// <summary>How many vectors the reply has.</summary>
    public int Vectors => Operation switch
    {
        Operation.Gradient or Operation.ValueAndGradient or Operation.Prox or Operation.DiagonalProx or Operation.Iterate => 1,
        Operation.Confine or Operation.InnerSizes or Operation.Measure => 2,
        _ => 0,
    };

    public static Request Read(ReadOnlySpan<double> from) => new((Operation)(int)from[0], (int)from[1], (int)from[2], from[3], from[4]);

    public void Write(Span<double> to) => (to[0], to[1], to[2], to[3], to[4]) = ((int)Operation, Rank, Index, Step, Level);
}
