using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Σf_i on padded doubles, split into a quadratic x′Px/2 + q′x, which joins the linear system, and the rest.</summary>
internal sealed class SmoothPart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Evaluator<T> evaluator;
    private readonly HessianForm?[] forms;
    private readonly SparseMatrix?[] lastSeen;

    // The coordinates of each form that is that of a slice.
    private readonly int[]?[] slices;
    private readonly SlicedHessian? sliced;
    private readonly AlignedBuffer<T> narrow;
    private readonly double[] wide;

    public SmoothPart(Evaluator<T> evaluator)
    {
        this.evaluator = evaluator;
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        forms = new HessianForm?[parts.Length];
        slices = new int[]?[parts.Length];
        for (int k = 0; k < parts.Length; k++)
        {
            (parts[k].Function.Innermost().Hessian?.Matrix as HessianMap<T>)?.RequireConvex(parts[k].Label);
            forms[k] = FormOf(parts[k], out slices[k]);
        }

        int n = evaluator.Dimension;
        lastSeen = Array.ConvertAll(forms, form => form?.Matrix);
        sliced = Array.TrueForAll(slices, at => at is null) ? null : new(n, slices.Zip(lastSeen).Where(term => term.First is not null)!);
        SparseMatrix[] matrices = [.. lastSeen.Where((_, k) => slices[k] is null).Append(sliced?.Sum).OfType<SparseMatrix>()];
        Hessian = new(n, matrices, [.. forms.Select(form => form?.Root).OfType<LinearOperator>()], sliced?.Sum);
        IsQuadratic = Array.TrueForAll(forms, form => form is not null);
        narrow = new(2, n);
        wide = Padded.New(n);
        LinearPart = Padded.New(n);
        OriginGradient = Padded.New(n);
        Reweigh();
    }

    /// <summary>P.</summary>
    public Hessian Hessian { get; }

    /// <summary>Whether there is no rest.</summary>
    public bool IsQuadratic { get; }

    /// <summary>Σ∇f_i(0), which is q if there is no rest.</summary>
    public double[] LinearPart { get; }

    /// <summary>Σ|∇f_i(0)|. What is not finite counts as zero.</summary>
    public double[] OriginGradient { get; }

    /// <summary>Whether the terms still have these matrices, whatever their weights.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Fits(out bool isReweighed)
    {
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        isReweighed = false;
        bool fits = parts.Length == forms.Length;
        for (int k = 0; k < parts.Length && fits; k++)
        {
            HessianForm? form = FormOf(parts[k], out int[]? at);
            SparseMatrix? matrix = form?.Matrix;
            bool isSameMatrix = matrix == lastSeen[k] || (matrix is not null && lastSeen[k]?.HasSameEntries(matrix) == true);
            bool isSameSlice = at == slices[k] || at.AsSpan().SequenceEqual(slices[k]);
            fits = form.HasValue == forms[k].HasValue && form?.Root == forms[k]?.Root && isSameMatrix && isSameSlice;
            if (fits)
            {
                // A user's map may have changed unseen.
                isReweighed |= form?.Weight != forms[k]?.Weight || form?.Root is OwnMap<T>;
                forms[k] = form;
                lastSeen[k] = matrix;
            }
        }

        if (isReweighed && fits)
        {
            Reweigh();
        }

        return fits;
    }

    /// <summary>Reads the gradients at the origin.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Bind()
    {
        double[] linear = LinearPart;
        double[] originGradient = OriginGradient;
        double[] wide = this.wide;
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        if (evaluator.Terms.LongestSlice > 0)
        {
            Array.Clear(linear);
            Array.Clear(originGradient);
        }

        for (int k = 0; k < parts.Length; k++)
        {
            if (parts[k].Coordinates is int[] at)
            {
                Span<T> zero = narrow[0][..at.Length], gradient = narrow[1][..at.Length];
                zero.Clear();
                parts[k].Local.Gradient(zero, gradient, evaluator.Scratch);
                for (int j = 0; j < at.Length; j++)
                {
                    linear[at[j]] += gradient[j].Widen();
                    originGradient[at[j]] += T.IsFinite(gradient[j]) ? Math.Abs(gradient[j].Widen()) : 0;
                }

                continue;
            }

            if (parts[k].Function is IQuadraticForm<T> quadratic)
            {
                Scalar.Widen(quadratic.LinearPart, wide);
            }
            else
            {
                narrow[0].Clear();
                parts[k].Function.Gradient(narrow[0], narrow[1], evaluator.Scratch);
                Scalar.Widen<T>(narrow[1], wide);
            }

            for (int j = 0; j < wide.Length; j += Padded.Width)
            {
                Vector<double> size = Vector.Abs(wide.Load(j));
                linear.Store(j, (k == 0 ? default : linear.Load(j)) + wide.Load(j));
                size = Vector.ConditionalSelect(Vector.LessThan(size, new(double.PositiveInfinity)), size, default);
                originGradient.Store(j, (k == 0 ? default : originGradient.Load(j)) + size);
            }
        }
    }

    /// <summary>x as the functions see it, which holds until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Narrow(double[] x)
    {
        if (typeof(T) == typeof(double))
        {
            return MemoryMarshal.Cast<double, T>(x.AsSpan(0, narrow.Length));
        }

        Scalar.Narrow(x, narrow[0]);
        return narrow[0];
    }

    /// <summary>Writes Σ∇f_i(x) as the functions themselves compute it, and returns Σf_i(x).</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Evaluate(double[] x, double[] gradient)
    {
        Span<T> target = typeof(T) == typeof(double) ? MemoryMarshal.Cast<double, T>(gradient.AsSpan(0, narrow.Length)) : narrow[1];
        double value = evaluator.Gradient(Narrow(x), target, wantsValue: true);
        if (typeof(T) != typeof(double))
        {
            Scalar.Widen<T>(target, gradient);
        }

        return value;
    }

    /// <summary>
    /// Writes Σ∇f_i(x), and the share of the rest in it. A quadratic's is in double, which keeps the noise of float out of an
    /// iteration.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Gradient(double[] x, double[] gradient, double[]? rest = null)
    {
        if (IsQuadratic)
        {
            Hessian.MultiplyAdd(x, LinearPart, gradient);
            return;
        }

        Array.Clear(gradient);
        Array.Clear(rest!);
        ReadOnlySpan<T> point = Narrow(x);
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        for (int k = 0; k < parts.Length; k++)
        {
            ReadOnlySpan<T> argument = evaluator.Argument(parts[k], point);
            Span<T> own = narrow[1][..argument.Length];
            parts[k].Local.Gradient(argument, own, evaluator.Scratch);
            Scalar.Widen<T>(own, wide);
            Slices.Add<double>(parts[k].Coordinates, wide, forms[k] is null ? rest! : gradient);
        }

        Vectors<double>.AddScaled(gradient, 1, rest, gradient);
    }

    /// <summary>The sum of the Lipschitz constants of the rest. Those of slices add up only where they overlap.</summary>
    /// <exception cref="ArgumentException">One is not known.</exception>
    public double RestLipschitz()
    {
        double sum = 0;
        Array.Clear(wide);
        for (int k = 0; k < forms.Length; k++)
        {
            ref readonly Part<ISmoothFunction<T>> part = ref evaluator.Terms.SmoothParts[k];
            double constant = forms[k] is null ? TermList<T>.LipschitzOf(part) : 0;
            sum += part.Coordinates is null ? constant : 0;
            foreach (int j in part.Coordinates.AsSpan())
            {
                wide[j] += constant;
            }
        }

        return sum + Vectors<double>.LargestMagnitude(wide);
    }

    // The Hessian on a slice, if the term has one and its entries are known; otherwise on x.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static HessianForm? FormOf(in Part<ISmoothFunction<T>> part, out int[]? coordinates)
    {
        HessianForm? form = part.Local.HessianOf();
        coordinates = form is { Root: null } ? part.Coordinates : null;
        return form?.Root is not null && part.Coordinates is not null ? part.Function.HessianOf() : form;
    }

    private void Reweigh()
    {
        Hessian.Shift = 0;
        if (sliced is not null)
        {
            sliced.Clear();
            Hessian.Weights[Hessian.Matrices.Length - 1] = 1;
        }

        for (int k = 0, next = 0, nextRoot = Hessian.Matrices.Length; k < forms.Length; k++)
        {
            if (slices[k] is int[] at)
            {
                sliced!.Add(at, forms[k]!.Value);
            }
            else if (forms[k] is HessianForm form and ({ Matrix: not null } or { Root: not null }))
            {
                Hessian.Weights[form.Root is null ? next++ : nextRoot++] = form.Weight;
            }
            else
            {
                Hessian.Shift += forms[k]?.Weight ?? 0;
            }
        }

        Hessian.Refresh();
    }
}
