using static System.FormattableString;

namespace Spingarn;

/// <summary>M·x + q.</summary>
internal sealed class AffineOperator<T> : MonotoneOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowMatrix<T> matrix;
    private readonly T[] q;
    private readonly bool isIterative;
    private readonly bool isProvenMonotone;

    public AffineOperator(RowMatrix<T> m, ReadOnlySpan<T> q, double strongMonotonicity, bool isIterative, string name)
        : base(m.Order, name)
    {
        Require.Finite(q, m.Order, name);
        (matrix, this.q, this.isIterative, StrongMonotonicity) = (m, q.ToArray(), isIterative, Require.NonNegative<double>(strongMonotonicity, name));

        // Gershgorin's discs settle most sparse matrices; a factorization settles the rest, unless it is too large.
        double least = strongMonotonicity - (16 * Scalar.Epsilon<T>() * m.NormBound);
        (double lower, double upper) = m.LowestEigenvalue();
        isProvenMonotone = lower >= least || IsSmall;
        if (upper < least || (lower < least && IsSmall && !Spectrum.IsDefinite(m.SymmetricPart(-least), Dimension, Dimension * Scalar.Epsilon<double>())))
        {
            throw new ArgumentException(Invariant($"{name}: (m + m′)/2 has an eigenvalue below {strongMonotonicity}, so the map is not {(strongMonotonicity > 0 ? "that strongly " : "")}monotone."), nameof(m));
        }
    }

    public override double StrongMonotonicity { get; }

    internal override double Gain => matrix.NormBound;

    private bool IsSmall => Dimension <= Spectrum.LargestFactored;

    public override Resolvent<T> CreateResolvent() => isIterative ? new ConjugateResidual<T>(matrix, q) : new Factored(this);

    internal override double NeededEpsilon(T[] x, T[] v, double claimed, Enlargement<T> enlargement)
    {
        var image = new T[Dimension];
        Apply(x, image);
        double? needed = enlargement.OfAffine(x, v, image, (Gain * Vectors<T>.Norm(x)) + Vectors<T>.Norm(q), claimed, () => IsSmall ? matrix.SymmetricPart(0) : null, share: 0.25);
        needed ??= Enlargement<T>.OfStronglyMonotone(v, image, StrongMonotonicity, claimed);
        return (needed ?? enlargement.Trust($"{Name}: that the value is in the ε-enlargement, since the matrix is too large to factor"))
            + (isProvenMonotone ? 0 : enlargement.Trust($"{Name}: that the matrix is as monotone as declared, since it is too large to factor"));
    }

    private void Apply(ReadOnlySpan<T> x, Span<T> image)
    {
        matrix.Multiply(x, image);
        Vectors<T>.AddScaled(image, T.One, q, image);
    }

    // Solves (I + λM)x̃ = z − λq in double, and factors again only when λ changes.
    private sealed class Factored(AffineOperator<T> owner) : Resolvent<T>
    {
        private readonly double[] solution = new double[owner.Dimension];
        private DenseLu? factors;
        private T? factoredStep;

        public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
        {
            if (attempt > 0)
            {
                return null;
            }

            if (step != factoredStep)
            {
                Factor(step);
            }

            for (int j = 0; j < z.Length; j++)
            {
                solution[j] = z[j].Widen() - (step.Widen() * owner.q[j].Widen());
            }

            factors!.Solve(solution);
            Scalar.Narrow(solution, point[..z.Length]);
            owner.Apply(point, value);
            return 0;
        }

        private void Factor(T step)
        {
            // An interruption leaves no factors for any step.
            factoredStep = null;
            int n = owner.Dimension;
            factors ??= new(n);
            WorkMeter meter = default;
            for (int j = 0; j < n; j++)
            {
                meter.Add(SparseMatrix.EntryCost * n);
                factors.Matrix.Slice(j * n, n).Clear();
                factors.Matrix[(j * n) + j] = 1;
            }

            foreach ((int row, int column, double entry) in owner.matrix.Entries)
            {
                factors.Matrix[(row * n) + column] += step.Widen() * entry;
            }

            factors.Factor();
            factoredStep = step;
        }
    }
}
