using static System.FormattableString;

namespace Spingarn;

/// <summary>T_V, whose graph is that of T with the parts in V⊥ of point and value exchanged. So is that of its enlargement (Lemma 2.2).</summary>
internal sealed class PartialInverseOperator<T>(MonotoneOperator<T> inner, Subspace<T> subspace, string name) : MonotoneOperator<T>(inner.Dimension, name)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override double Gain => inner.Gain;

    public override Resolvent<T> CreateResolvent() => new Exchanged(inner, subspace, Name);

    internal override double NeededEpsilon(T[] x, T[] v, double claimed, Enlargement<T> enlargement)
    {
        T[] point = new T[Dimension], value = new T[Dimension];
        subspace.Exchange(x, v, point, value);
        subspace.NoteTrust(enlargement);
        return inner.NeededEpsilon(point, value, claimed, enlargement);
    }

    private sealed class Exchanged(MonotoneOperator<T> inner, Subspace<T> subspace, string name) : Resolvent<T>
    {
        private readonly Resolvent<T> resolvent = inner.CreateResolvent();
        private readonly AlignedBuffer<T> rows = new(3, inner.Dimension);

        internal override string? Culprit => resolvent.Culprit ?? inner.Name;

        public override double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value)
        {
            if (step != T.One)
            {
                throw new ArgumentException(Invariant($"{name}: the resolvent of a partial inverse needs a step of 1, not {step}. Scale the operator inside it instead."), nameof(step));
            }

            if (attempt == 0)
            {
                subspace.Project(guess, rows[0]);
            }

            double? epsilon = resolvent.Refine(z, step, rows[0], attempt, rows[1], rows[2]);
            subspace.Exchange(rows[1], rows[2], point, value);
            return epsilon;
        }
    }
}
