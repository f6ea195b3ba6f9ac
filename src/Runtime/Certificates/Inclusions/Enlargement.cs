namespace Spingarn;

/// <summary>
/// Finds how large an ε an inclusion v ∈ T^ε(x) needs, and keeps the list of what could not be found out. Each test allows
/// the rounding of the value, and an ε-inclusion also a small move of it, which it adds to <see cref="Uncertainty"/>.
/// </summary>
/// <param name="step">The certificate's step.</param>
internal sealed class Enlargement<T>(double step)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static readonly double Allowance = 64 * Scalar.Epsilon<T>();

    // A conjugate is evaluated through a prox with a long step, whose rounding grows with the square of this.
    private static readonly double Resolution = Math.Cbrt(Scalar.Epsilon<T>());

    private readonly List<string> trusted = [];

    public IReadOnlyList<string> Trusted => trusted;

    /// <summary>How far the values had to be moved, in all, for their inclusions to hold.</summary>
    public double Uncertainty { get; private set; }

    /// <summary>Whether a claimed ε covers a needed one.</summary>
    public static bool Covers(double claimed, double needed) => needed <= claimed * (1 + (16 * Resolution));

    /// <summary>For v = image + r and a μ-strongly monotone map: ‖r‖²/4μ, which is always enough, if the claim covers it.</summary>
    public static double? OfStronglyMonotone(T[] v, T[] image, double mu, double claimed) =>
        mu > 0 && Math.Pow(Vectors<T>.Distance(v, image), 2) / (4 * mu) is var bound && Covers(claimed, bound) ? bound : null;

    /// <summary>An empty record with the same step.</summary>
    public Enlargement<T> Scratch() => new(step);

    /// <summary>Records what has to be taken on trust, and returns the ε that it needs here: none.</summary>
    public double Trust(string claim)
    {
        trusted.Add(claim);
        return 0;
    }

    /// <summary>For v ∈ ∂_ε φ(x): the Fenchel–Young gap φ(x) + φ*(v) − ⟨v, x⟩. <paramref name="others"/> is the size of what was subtracted to get v.</summary>
    public double OfProx(IProxFunction<T> phi, T[] x, T[] v, double claimed, double others = 0)
    {
        T[] input = new T[x.Length], image = new T[x.Length];
        double Miss(double t)
        {
            Vectors<T>.AddScaled(x, Scalar.From<T>(t), v, input);
            phi.Prox(input, Scalar.From<T>(t), image, new T[phi.ScratchLength(x.Length)]);
            return Vectors<T>.Distance(x, image);
        }

        double Value(T[] at) => phi.Value(at, new T[phi.ScratchLength(x.Length)]);

        double length = Vectors<T>.Norm(x), size = Vectors<T>.Norm(v) + others, miss = Miss(step);
        if (miss <= Allowance * (length + (step * size)))
        {
            return Moved(miss / step);
        }

        // p = prox of tφ at x + tv maximizes ⟨v, p⟩ − φ(p) − ‖p − x‖²/2t, which tends to φ*(v) as t grows.
        double t = LongStep(claimed, size, length);
        miss = Miss(t);
        Moved(miss / t);
        double here = Value(x), there = phi.IsConstraint ? 0 : Value(image);
        double gap = here - there - x.Select((entry, j) => v[j].Widen() * (entry.Widen() - image[j].Widen())).Sum();
        return claimed == 0 || !double.IsFinite(gap) ? double.PositiveInfinity : Math.Max(0, gap - (Allowance * (Math.Abs(here) + Math.Abs(there) + (size * (length + miss)))));
    }

    /// <summary>For v ∈ ∂_ε f(x): in closed form if v is the gradient or f is quadratic, and otherwise on trust.</summary>
    public double OfSmooth(ISmoothFunction<T> f, T[] x, T[] v, double claimed, string name)
    {
        int n = x.Length;
        T[] scratch = new T[f.ScratchLength(n)], gradient = new T[n], zero = new T[n], atZero = new T[n];
        f.Gradient(x, gradient, scratch);
        f.Gradient(zero, atZero, scratch);
        double size = Vectors<T>.Norm(gradient) + (Vectors<T>.IsFinite(atZero) && f.Has(FunctionTraits.KnownCurvature) ? Vectors<T>.Norm(atZero) : 0);
        double[]? Hessian()
        {
            HessianForm? form = n <= Spectrum.LargestFactored ? f.HessianOf() : null;
            double[]? hessian = form is { Root: null } ? new double[n * n] : null;
            (hessian is null ? null : form)?.AddTo(hessian, n, n);
            return hessian;
        }

        return OfAffine(x, v, gradient, size, claimed, Hessian, share: 0.5) ?? Trust($"{name}: that the value is an ε-subgradient, since its conjugate is not known");
    }

    /// <summary>
    /// For v = image + r, where the map's symmetric part is S: share·r′S⁺r, with a share of ½ for ∂_ε and ¼ for the
    /// enlargement. Null if that cannot be told because there is no matrix.
    /// </summary>
    public double? OfAffine(T[] x, T[] v, T[] image, double size, double claimed, Func<double[]?> symmetricPart, double share)
    {
        double length = Vectors<T>.Norm(x), miss = Vectors<T>.Distance(v, image);
        size += Vectors<T>.Norm(v);
        if (miss <= Allowance * (size + (length / step)))
        {
            return Moved(miss);
        }

        if (claimed == 0 || symmetricPart() is not double[] symmetric)
        {
            return claimed == 0 ? double.PositiveInfinity : null;
        }

        // With S + I/t in the place of S, the part of r outside the range of S costs t times its square.
        int n = x.Length;
        double largest = Enumerable.Range(0, n).Max(j => symmetric[(j * n) + j]);
        double shift = Math.Max(1 / LongStep(claimed, size, length), Allowance * n * largest);
        var shifted = new MathNet.Numerics.LinearAlgebra.Double.DenseMatrix(n, n, symmetric);
        shifted.SetDiagonal(shifted.Diagonal() + shift);
        var r = MathNet.Numerics.LinearAlgebra.CreateVector.Dense(n, j => v[j].Widen() - image[j].Widen());
        var solution = shifted.LU().Solve(r);
        Moved(shift * solution.L2Norm());
        return Math.Max(0, (share * r.DotProduct(solution)) - (Allowance * size * solution.L2Norm()));
    }

    // Long enough that a value which is off by the resolution needs more than the claimed ε.
    private double LongStep(double claimed, double size, double length) =>
        Math.Clamp(claimed / Math.Pow(Resolution * Math.Max(size, length > 0 ? claimed / length : 0), 2) is var t && double.IsFinite(t) ? t : step, step, Math.Max(step, Scalar.Huge<T>()));

    private double Moved(double distance)
    {
        Uncertainty += distance;
        return 0;
    }
}
