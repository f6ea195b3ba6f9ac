namespace Spingarn;

/// <summary>
/// A tangent of φ(A·z) near a proposed point and subgradient. It is taken from a prox that the checker runs itself, so a
/// false proposal only makes it useless.
/// </summary>
internal static class ProxTangent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Adds the tangent to a minorant.</summary>
    public static void Add(Minorant sum, Evaluator<T> evaluator, in ProxClaim<T> claim)
    {
        if (claim.Function is Bounds<T> box)
        {
            AddExact(sum, box, claim);
            return;
        }

        // Zero is an exact tangent of a function that is never negative.
        bool isFlat = !claim.Slopes.AsSpan().ContainsAnyExcept(0) && Region.IsNonNegative(claim.Function);
        if (!isFlat || ValueAt(evaluator, claim.Function, claim.Point) > 0)
        {
            AddByProx(sum, evaluator, claim);
        }
    }

    /// <summary>The claim's steps, made long enough for λ·s not to drown in the rounding of the point.</summary>
    public static T[] BalancedSteps(in ProxClaim<T> claim)
    {
        // A prox that couples the coordinates can lose all its digits to steps that differ widely, so it gets just one.
        T least = claim.Steps.Min();
        T[] steps = claim.Function.Has(FunctionTraits.Separable) ? claim.Steps : Array.ConvertAll(claim.Steps, _ => least);
        double points = 0, moves = 0;
        for (int j = 0; j < claim.Point.Length; j++)
        {
            double step = steps[j].Widen();
            points += Math.Pow(claim.Point[j].Widen(), 2) / step;
            moves += Math.Pow(claim.Slopes[j], 2) * step;
        }

        double factor = moves > 0 && points > moves ? Math.Sqrt(points / moves) : 1;
        return Lengthen(steps, factor);
    }

    /// <summary>The steps times a factor, or as much of it as keeps them far from overflow.</summary>
    public static T[] Lengthen(T[] steps, double factor)
    {
        double allowed = Math.Max(1, Math.Min(factor, Scalar.Huge<T>() / Vectors<T>.LargestMagnitude(steps)));
        return Array.ConvertAll(steps, step => Scalar.From<T>(allowed * step.Widen()));
    }

    /// <summary>Runs the prox at the claim's point + steps·slopes, and returns that argument and the result.</summary>
    public static (T[] Argument, T[] Image) Prox(Evaluator<T> evaluator, in ProxClaim<T> claim, T[] steps)
    {
        T[] v = new T[steps.Length], image = new T[steps.Length];
        for (int j = 0; j < v.Length; j++)
        {
            v[j] = Scalar.From<T>(claim.Point[j].Widen() + (steps[j].Widen() * claim.Slopes[j]));
        }

        evaluator.Prox(claim.Function, v, steps, image);
        return (v, image);
    }

    private static double ValueAt(Evaluator<T> evaluator, IProxFunction<T> phi, T[] point) =>
        phi.IsConstraint ? 0 : phi.Value(point, evaluator.Scratch);

    // A multiplier that belongs to the bound at its point is exact, and zero is one everywhere.
    private static void AddExact(Minorant sum, Bounds<T> box, in ProxClaim<T> claim)
    {
        var slopes = new double[claim.Point.Length];
        for (int j = 0; j < slopes.Length; j++)
        {
            slopes[j] = box.HasNormal(j, claim.Point[j], claim.Slopes[j]) ? claim.Slopes[j] : 0;
        }

        AddAt(sum, claim.Map, claim.Point, slopes, new double[slopes.Length], Accuracies<double>.OfValue);
    }

    // The exact prox p* at v has the subgradient (v − p*)/λ. Both are known to within the rounding of the computed one.
    private static void AddByProx(Minorant sum, Evaluator<T> evaluator, in ProxClaim<T> claim)
    {
        T[] steps = BalancedSteps(claim);
        (T[] v, T[] image) = Prox(evaluator, claim, steps);
        double[] offsets = new double[v.Length], slopes = new double[v.Length], errors = new double[v.Length];
        Accuracies<T>.OfProx(claim.Function, v, image, steps, new T[2 * v.Length], offsets);
        double value = ValueAt(evaluator, claim.Function, image);
        double charge = (Accuracies<T>.OfValue * Math.Abs(value)) + KinkAllowance(evaluator, claim.Function, image, offsets, value);
        for (int j = 0; j < v.Length; j++)
        {
            slopes[j] = (v[j].Widen() - image[j].Widen()) / steps[j].Widen();
            errors[j] = offsets[j] / steps[j].Widen();
            charge += 2 * (Math.Abs(slopes[j]) + errors[j]) * offsets[j];
        }

        // Numbers that the function adds and takes away again blur its value too.
        T[] lengths = new T[v.Length], forces = new T[v.Length];
        if (claim.Function.InnerSizes(lengths, forces))
        {
            charge += Accuracies<T>.OfValue * Membership<T>.Parts(forces, image);
        }

        sum.AddValue(value - charge);
        AddAt(sum, claim.Map, image, slopes, errors, Accuracies<T>.OfValue);
    }

    // Beside a kink, φ changes faster than its subgradient says. The second difference across the rounding shows how much.
    private static double KinkAllowance(Evaluator<T> evaluator, IProxFunction<T> phi, T[] point, double[] offsets, double value)
    {
        double Moved(int sign) =>
            ValueAt(evaluator, phi, [.. point.Select((entry, j) => Scalar.From<T>(entry.Widen() + (sign * offsets[j])))]);

        double difference = phi.IsConstraint ? 0 : Moved(1) + Moved(-1) - (2 * value);
        return double.IsFinite(difference) ? Math.Max(difference, 0) : 0;
    }

    // Adds ⟨slopes, A·z − point⟩ − ⟨errors, |A·z − point|⟩. The errors count all the way from the point to A·x, and on to A·z.
    private static void AddAt(Minorant sum, LinearOperator? map, T[] point, double[] slopes, double[] errors, double valueAccuracy)
    {
        double[] at = MappedResiduals.Image(map, sum.BasePoint), sizes = MappedResiduals.Image(map, sum.BasePoint, Entrywise.Absolute);
        double productAccuracy = Accuracies<T>.OfProduct(map);
        for (int j = 0; j < point.Length; j++)
        {
            double distance = at[j] - point[j].Widen(), slope = Math.Abs(slopes[j]);
            int summands = map is SparseMatrix matrix ? matrix.ColumnsOf(j).Length : 1;
            double imageRounding = (productAccuracy + ((summands + 2) * Scalar.Epsilon<double>())) * Math.Abs(sizes[j]);
            double charge = (errors[j] * Math.Abs(distance)) + ((slope + errors[j]) * imageRounding);
            charge += valueAccuracy * slope * Math.Abs(point[j].Widen());
            sum.AddValue((slopes[j] * distance) - charge);
            errors[j] += productAccuracy * slope;
        }

        sum.AddSlopes(map, slopes, errors);
    }
}
