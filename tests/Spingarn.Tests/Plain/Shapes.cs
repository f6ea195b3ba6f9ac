using System.Numerics;

namespace Spingarn.Tests.Plain;

// The project file derives a class of every dimension from 1 to 70, in both precisions, from Inlined<T>.

/// <summary>Terms that are all inlined: a matrix, a separable gradient, and parameters of both forms.</summary>
internal abstract class Inlined<T>(int n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Smooth] public Quadratic<T> Cost { get; } = new(new Random(n).Rows(n + 2, n).Gram().Matrix<T>(), new Random(1).Vector(n, -3, 3).As<T>());

    [Smooth] public SquaredDistance<T> Pull { get; } = new(new Random(2).Vector(n).As<T>(), weight: 0.7);

    // A bound above zero would leak into the padding if the padding were not kept apart.
    [Prox] public Box<T> Limits { get; } = new(0.05, 0.6);

    [Prox] public L1Norm<T> Sparsity { get; } = new(new Random(3).Vector(n, 0, 0.5).As<T>());
}

/// <summary>Five terms with every kind of call, and missing halves.</summary>
internal abstract class Mixed<T>(int n) : Inlined<T>(n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double[] Labels = [1, -1, -1, 1, 1];

    [Smooth] public Logistic<T> Loss { get; } = new(new Random(4).Rows(5, n).Matrix<T>(), Labels.As<T>());

    [Smooth] public LeastSquares<T> Fit { get; } = new(new Random(5).Rows(9, n).Matrix<T>(), new Random(6).Vector(9).As<T>(), weight: 0.3);

    [Prox] public TotalVariation<T> Flatness { get; } = new(0.1);

    [Prox(Term = 4)] public Simplex<T> Budget { get; } = new(0.3 * n);
}

/// <summary>The same with arrays, so that the number of terms is known only at run time.</summary>
internal abstract class Many<T>(int n) : Mixed<T>(n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Smooth] public Linear<T>[] Prices { get; } = [.. new Random(7).Rows(3, n).Select(row => new Linear<T>(row.As<T>()))];

    [Prox] public L2Ball<T>[] Balls { get; } = [new(0.4 * Math.Sqrt(n)), new(n, new Random(8).Vector(n, 0, 0.5).As<T>())];
}

[Problem]
internal sealed partial class InlinedDouble(int n) : Inlined<double>(n);

[Problem]
internal sealed partial class InlinedFloat(int n) : Inlined<float>(n);

[Problem]
internal sealed partial class MixedDouble(int n) : Mixed<double>(n);

[Problem]
internal sealed partial class MixedFloat(int n) : Mixed<float>(n);

[Problem]
internal sealed partial class ManyDouble(int n) : Many<double>(n);

[Problem]
internal sealed partial class ManyFloat(int n) : Many<float>(n);
