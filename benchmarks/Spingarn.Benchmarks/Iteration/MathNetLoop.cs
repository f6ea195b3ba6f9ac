using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Benchmarks.Iteration;

/// <summary>Algorithm 5 for this one problem in Math.NET's expressions, on one thread.</summary>
internal sealed class MathNetLoop(QuadraticData data)
{
    private readonly Matrix<double> p = CreateMatrix.DenseOfArray(data.P);
    private readonly Vector<double> q = CreateVector.DenseOfArray(data.Q);

    public double[] Run(int iterations)
    {
        double threshold = data.Step * QuadraticData.Weight;
        Vector<double> x = CreateVector.Dense<double>(q.Count), y = x.Clone(), second = x;
        for (int k = 0; k < iterations; k++)
        {
            Vector<double> v = x + y - (data.Step * ((p * x) + q));
            Vector<double> first = v - v.PointwiseMaximum(-threshold).PointwiseMinimum(threshold);
            second = (x - y).PointwiseMaximum(-QuadraticData.Bound).PointwiseMinimum(QuadraticData.Bound);
            x = (first + second) * 0.5;
            y += x - first;
        }

        return second.ToArray();
    }
}
