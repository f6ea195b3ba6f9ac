namespace Spingarn;

/// <summary>
/// Kernels on the ends of a supernode's columns. The runs are short, so these are inlined, unlike those of <see cref="Vectors{T}"/>.
/// Vectors are counted from the end, which all the runs share: a load then matches the store before it and need not wait for it.
/// </summary>
internal static class DenseRun
{
    /// <summary>target −= p·a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(ref double target, nint length, double p, ref double a)
    {
        nint k = 0;
        for (nint head = Head(length); k < head; k++)
        {
            Unsafe.Add(ref target, k) -= p * Unsafe.Add(ref a, k);
        }

        for (Vector<double> ps = new(p); k < length; k += Vector<double>.Count)
        {
            (Load(ref target, k) - (ps * Load(ref a, k))).StoreUnsafe(ref target, (nuint)k);
        }
    }

    /// <summary>target −= p·a + q·b + r·c + s·d, which loads and stores the target once for four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(ref double target, nint length, double p, ref double a, double q, ref double b, double r, ref double c, double s, ref double d)
    {
        nint k = 0;
        for (nint head = Head(length); k < head; k++)
        {
            Unsafe.Add(ref target, k) -= (p * Unsafe.Add(ref a, k)) + (q * Unsafe.Add(ref b, k)) + ((r * Unsafe.Add(ref c, k)) + (s * Unsafe.Add(ref d, k)));
        }

        for (Vector<double> ps = new(p), qs = new(q), rs = new(r), ss = new(s); k < length; k += Vector<double>.Count)
        {
            Vector<double> sum = (ps * Load(ref a, k)) + (qs * Load(ref b, k)) + ((rs * Load(ref c, k)) + (ss * Load(ref d, k)));
            (Load(ref target, k) - sum).StoreUnsafe(ref target, (nuint)k);
        }
    }

    /// <summary>a = p·a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(ref double a, nint length, double p)
    {
        nint k = 0;
        for (nint head = Head(length); k < head; k++)
        {
            Unsafe.Add(ref a, k) *= p;
        }

        for (Vector<double> ps = new(p); k < length; k += Vector<double>.Count)
        {
            (ps * Load(ref a, k)).StoreUnsafe(ref a, (nuint)k);
        }
    }

    /// <summary>a·b, summed from the end, because a back substitution has only just found the first entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ref double a, ref double b, nint length)
    {
        Vector<double> sums = default;
        while (length >= Vector<double>.Count)
        {
            length -= Vector<double>.Count;
            sums += Load(ref a, length) * Load(ref b, length);
        }

        double sum = Vector.Sum(sums);
        while (--length >= 0)
        {
            sum += Unsafe.Add(ref a, length) * Unsafe.Add(ref b, length);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Head(nint length) => length & (Vector<double>.Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double source, nint k) => Vector.LoadUnsafe(ref source, (nuint)k);
}
