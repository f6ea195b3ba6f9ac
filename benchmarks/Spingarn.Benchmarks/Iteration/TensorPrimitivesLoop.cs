using System.Numerics.Tensors;

namespace Spingarn.Benchmarks.Iteration;

/// <summary>
/// Algorithm 5 for this one problem in as few <see cref="TensorPrimitives"/> calls as it takes: nothing is allocated,
/// the step is folded into the data, there is one y, and the product is by rows, which is faster here than by columns.
/// </summary>
internal sealed class TensorPrimitivesLoop(QuadraticData data)
{
    private readonly double[] forward = data.Forward;
    private readonly double[] offset = data.Offset;
    private readonly double[] y = new double[data.Q.Length];
    private readonly double[] first = new double[data.Q.Length];
    private readonly double[] second = new double[data.Q.Length];
    private readonly double[] x = new double[data.Q.Length];

    public double[] Run(int iterations)
    {
        int n = x.Length;
        double threshold = data.Step * QuadraticData.Weight;
        Array.Clear(x);
        Array.Clear(y);
        for (int k = 0; k < iterations; k++)
        {
            for (int r = 0; r < n; r++)
            {
                first[r] = TensorPrimitives.Dot<double>(forward.AsSpan(r * n, n), x) + offset[r] + y[r];
            }

            TensorPrimitives.Clamp<double>(first, -threshold, threshold, second);
            TensorPrimitives.Subtract<double>(first, second, first);
            TensorPrimitives.Subtract<double>(x, y, second);
            TensorPrimitives.Clamp<double>(second, -QuadraticData.Bound, QuadraticData.Bound, second);
            TensorPrimitives.AddMultiply<double>(first, second, 0.5, x);
            TensorPrimitives.Subtract<double>(x, first, first);
            TensorPrimitives.Add<double>(y, first, y);
        }

        return second;
    }
}
