using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// Measures the defect of a symmetric P: the least δ for which P + δ·diag(P) is positive semidefinite. That is how far the
/// lowest eigenvalue lies below zero once P is scaled to a unit diagonal. A defect within the given rounding counts as zero.
/// </summary>
internal static class Convexity
{
    /// <summary>The largest defect that is put down to printed digits. A covariance with six of them has about a tenth of it.</summary>
    public const double MostRepaired = 1e-5;

    /// <summary>The multiply-adds of the dearest factorization that a solve takes on.</summary>
    public const double SolveBudget = 2e11;

    // A constructor spends what the largest dense matrix that it factors would cost, or this much on each entry if that is more.
    private const double BudgetForAnEntry = 256;

    // Each halving of the bracket's logarithm takes a factorization, so beyond this order the defect is found less closely.
    private const int LargestMeasuredClosely = 512;
    private const double CloseRatio = 1.01;
    private const double RoughRatio = 2;

    // The search upward takes steps of this factor, and calls a defect infinite beyond the limit.
    private const double Growth = 1e3;
    private const double MostMeasured = 1e12;

    /// <summary>The multiply-adds that a constructor spends on ordering and factoring a sparse matrix.</summary>
    public static double ConstructorBudget(SparseMatrix p) => Math.Max(Math.Pow(Spectrum.LargestFactored, 3) / 6, BudgetForAnEntry * p.Count);

    /// <summary>The defect of a matrix that is listed row after row, rounded up.</summary>
    public static double Defect(double[] p, int order, double rounding) =>
        Bisect(shift => Spectrum.IsDefinite(p, order, shift), order, rounding);

    /// <summary>The defect, rounded up; or null if finding it takes a factorization beyond the budget.</summary>
    public static double? Defect(SparseMatrix p, double rounding, double budget)
    {
        if (Semidefinite.IsDiagonallyDominant(p, rounding))
        {
            return 0;
        }

        return Semidefinite.Test(p, budget) is Predicate<double> isDefinite ? Bisect(isDefinite, p.Rows, rounding) : null;
    }

    /// <summary>The part of the defect that a fixed number of products bring out.</summary>
    public static double VisibleDefect(SparseMatrix p, double rounding) => Bisect(new Lanczos(p).IsDefinite, order: 0, rounding);

    /// <summary>Refuses a defect that is too large to repair.</summary>
    public static void RequireSmall(double defect, string owner, string name = "p")
    {
        if (double.IsPositiveInfinity(defect))
        {
            throw NotConvex(owner, "A row whose diagonal entry is zero, or next to it, has other entries. Clear them, or raise the diagonal.", name);
        }

        if (defect > MostRepaired)
        {
            string size = Invariant($"Scaled to a unit diagonal it has an eigenvalue of about {-defect:g2}, and only {-MostRepaired:g2} is put down to rounding.");
            const string Remedy = "Give its entries more digits, set its negative eigenvalues to zero, or raise its diagonal by more than that share.";
            throw NotConvex(owner, $"{size} {Remedy}", name);
        }
    }

    /// <summary>Refuses a diagonal with a negative entry, which no rounding explains.</summary>
    public static void RequireDiagonal<T>(T[] diagonal, string owner, string name = "p")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Array.FindIndex(diagonal, static entry => entry < T.Zero) is int j and >= 0)
        {
            throw NotConvex(owner, Invariant($"{name}[{j}, {j}] is {diagonal[j]}. To maximize a concave function, negate p and q."), name);
        }
    }

    private static ArgumentException NotConvex(string owner, string detail, string name) =>
        new($"{owner}: {name} is not positive semidefinite, so the function is not convex. {detail}", name);

    private static double Bisect(Predicate<double> isDefinite, int order, double rounding)
    {
        if (isDefinite(rounding))
        {
            return 0;
        }

        // The limit of repair is one end of the bracket, so the rounding up never carries a defect across it.
        double low = rounding, high = rounding < MostRepaired ? MostRepaired : rounding * Growth;
        while (!isDefinite(high))
        {
            low = high;
            high *= Growth;
            if (high > MostMeasured)
            {
                return double.PositiveInfinity;
            }
        }

        while (high > low * (order <= LargestMeasuredClosely ? CloseRatio : RoughRatio))
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = isDefinite(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }
}
