using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Σf_i on padded doubles, split into a quadratic x′Px/2 + q′x, which joins the linear system, and the rest.</summary>
internal sealed class SmoothPart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Evaluator<T> evaluator;
    private readonly HessianForm?[] forms;
    private readonly SparseMatrix?[] lastSeen;
    private readonly AlignedBuffer<T> narrow;
    private readonly double[] wide;

    public SmoothPart(Evaluator<T> evaluator)
    {
        this.evaluator = evaluator;
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        forms = new HessianForm?[parts.Length];
        for (int k = 0; k < parts.Length; k++)
        {
            (parts[k].Function as Quadratic<T>)?.RequireConvex(parts[k].Label);
            forms[k] = parts[k].Function.HessianOf();
        }

        int n = evaluator.Dimension;
        lastSeen = Array.ConvertAll(forms, form => form?.Matrix);
        Hessian = new(n, [.. lastSeen.OfType<SparseMatrix>()], [.. forms.Select(form => form?.Root).OfType<LinearOperator>()]);
        IsQuadratic = Array.TrueForAll(forms, form => form is not null);
        (narrow, wide, LinearPart, Pull) = (new(2, n), Padded.New(n), Padded.New(n), Padded.New(n));
        Reweigh();
    }

    /// <summary>P.</summary>
    public Hessian Hessian { get; }

    /// <summary>Whether there is no rest.</summary>
    public bool IsQuadratic { get; }

    /// <summary>Σ∇f_i(0), which is q if there is no rest.</summary>
    public double[] LinearPart { get; }

    /// <summary>Σ|∇f_i(0)|. What is not finite counts as zero.</summary>
    public double[] Pull { get; }

    /// <summary>Whether the terms still have these matrices, whatever their weights.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Fits(out bool isReweighed)
    {
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        isReweighed = false;
        bool fits = parts.Length == forms.Length;
        for (int k = 0; k < parts.Length && fits; k++)
        {
            HessianForm? form = parts[k].Function.HessianOf();
            SparseMatrix? matrix = form?.Matrix;
            fits = form.HasValue == forms[k].HasValue && form?.Root == forms[k]?.Root && (matrix == lastSeen[k] || (matrix is not null && lastSeen[k]?.HasSameEntries(matrix) == true));
            if (fits)
            {
                // A user's map may have changed unseen.
                isReweighed |= form?.Weight != forms[k]?.Weight || form?.Root is OwnMap<T>;
                (forms[k], lastSeen[k]) = (form, matrix);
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
        (double[] linear, double[] pull, double[] wide) = (LinearPart, Pull, this.wide);
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = evaluator.Terms.SmoothParts;
        for (int k = 0; k < parts.Length; k++)
        {
            if (parts[k].Function is Quadratic<T> quadratic)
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
                pull.Store(j, (k == 0 ? default : pull.Load(j)) + Vector.ConditionalSelect(Vector.LessThan(size, new(double.PositiveInfinity)), size, default));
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

    /// <summary>Writes Σ∇f_i(x), and the share of the rest in it. A quadratic's is in double, which keeps the noise of float out of an iteration.</summary>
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
        for (int k = 0; k < forms.Length; k++)
        {
            evaluator.Terms.SmoothParts[k].Function.Gradient(Narrow(x), narrow[1], evaluator.Scratch);
            Scalar.Widen<T>(narrow[1], wide);
            double[] sum = forms[k] is null ? rest! : gradient;
            Vectors<double>.AddScaled(sum, 1, wide, sum);
        }

        Vectors<double>.AddScaled(gradient, 1, rest, gradient);
    }

    /// <summary>The sum of the Lipschitz constants of the rest.</summary>
    /// <exception cref="ArgumentException">One is not known.</exception>
    public double RestLipschitz()
    {
        double sum = 0;
        for (int k = 0; k < forms.Length; k++)
        {
            sum += forms[k] is null ? TermList<T>.LipschitzOf(evaluator.Terms.SmoothParts[k]) : 0;
        }

        return sum;
    }

    private void Reweigh()
    {
        Hessian.Shift = 0;
        for (int k = 0, next = 0, nextRoot = Hessian.Matrices.Length; k < forms.Length; k++)
        {
            if (forms[k] is HessianForm form and ({ Matrix: not null } or { Root: not null }))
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
