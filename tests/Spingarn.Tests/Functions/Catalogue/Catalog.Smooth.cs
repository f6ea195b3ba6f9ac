using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Functions;

internal static partial class Catalog<T>
{
    [Section]
    internal static Dictionary<string, Func<Draw<T>, Specimen<T>>> Smooth() => new()
    {
        ["LeastSquares, weighted with an intercept"] = d => WeightedLeastSquares(d, new(d, d.Length, Intercept: true)),
        ["LeastSquares, weighted and wide"] = d => WeightedLeastSquares(d, new(d, (d.Length + 1) / 2)),
        ["LeastSquares, sparse"] = d => WeightedLeastSquares(d, new(d, d.Length, Intercept: true, IsSparse: true)),
        ["Logistic, sparse"] = d => WeightedLogistic(d, new(d, d.Length, Intercept: true, IsSparse: true)),
        ["Huber"] = d => WeightedHuber(d, new(d, d.Length)),
        ["SquaredHinge"] = d => WeightedSquaredHinge(d, new(d, (d.Length + 1) / 2, IsSparse: true)),
        ["Poisson"] = d => WeightedPoisson(d, new(d, d.Length, Scale: 1.0 / d.Length)),
        ["SoftmaxCrossEntropy"] = d => WeightedSoftmax(d, new(d, d.Length, Classes: 2)),
        ["SoftmaxCrossEntropy, sparse with intercepts"] = d => WeightedSoftmax(d, new(d, d.Length, Intercept: true, IsSparse: true, Classes: 3)),
        ["LogSumExp"] = d => Of(new LogSumExp<T>(d.Size), Reference.LogSumExp(d.Size), (f, e) => f.Weight = e.Size),
    };

    [Section]
    internal static Dictionary<string, Func<int, int>> SmoothLengths() => new()
    {
        ["LeastSquares, weighted with an intercept"] = n => Math.Max(2, n),
        ["LeastSquares, sparse"] = n => Math.Max(2, n),
        ["Logistic, sparse"] = n => Math.Max(2, n),
        ["SoftmaxCrossEntropy"] = n => n + (n % 2),
        ["SoftmaxCrossEntropy, sparse with intercepts"] = n => 3 * Math.Max(2, (n + 2) / 3),
    };

    private static Specimen<T> WeightedLeastSquares(Draw<T> d, Sample data) => data.Of(
        new LeastSquares<T>(data.A, data.Take(d.Center), d.Size, data.Take(d.Weights), data.Intercept),
        Reference.LeastSquares(data.Wide, d.Center.Wide(), d.Size, d.Weights.Wide()),
        (f, e) => f.SetTarget(data.Take(e.Center)));

    private static Specimen<T> WeightedLogistic(Draw<T> d, Sample data) => data.Of(
        new Logistic<T>(data.A, data.Take(d.Tall.Labels), d.Size, data.Take(d.Weights), data.Intercept),
        Reference.Logistic(data.Wide, d.Tall.Labels.Wide(), d.Size, d.Weights.Wide()),
        (f, e) => f.SetLabels(data.Take(e.Tall.Labels)));

    private static Specimen<T> WeightedHuber(Draw<T> d, Sample data) => data.Of(
        new Huber<T>(data.A, data.Take(d.Center), d.Size, d.Size, data.Take(d.Weights), data.Intercept),
        Reference.Huber(data.Wide, d.Center.Wide(), d.Size, d.Size, d.Weights.Wide()),
        (f, e) => f.SetTarget(data.Take(e.Center)),
        (f, e) => f.Threshold = e.Size);

    private static Specimen<T> WeightedSquaredHinge(Draw<T> d, Sample data) => data.Of(
        new SquaredHinge<T>(data.A, data.Take(d.Tall.Labels), d.Size, data.Take(d.Weights), data.Intercept),
        Reference.SquaredHinge(data.Wide, d.Tall.Labels.Wide(), d.Size, d.Weights.Wide()),
        (f, e) => f.SetLabels(data.Take(e.Tall.Labels)));

    // No prediction is above the largest coordinate, and the exponential of 80 is about the largest float.
    // The exponential multiplies the relative rounding of a prediction by its size, which the slack covers.
    private static Specimen<T> WeightedPoisson(Draw<T> d, Sample data) => data.Of(
        new Poisson<T>(data.A, data.Take(d.Weights), d.Size, data.Take(d.Weights), data.Intercept),
        Reference.Poisson(data.Wide, d.Weights.Wide(), d.Size, d.Weights.Wide()) with { Reach = 80, Slack = 10 },
        (f, e) => f.SetCounts(data.Take(e.Weights)));

    // A draw has no whole numbers to set, so the labels depend on the length alone.
    private static Specimen<T> WeightedSoftmax(Draw<T> d, Sample data)
    {
        int[] labels = [.. Enumerable.Range(0, data.Rows).Select(r => (r + (r / 4)) % data.Classes)];
        return data.Of(
            new SoftmaxCrossEntropy<T>(data.A, labels, data.Classes, d.Size, data.Take(d.Weights), data.Intercept),
            Reference.SoftmaxCrossEntropy(data.Wide, labels, data.Classes, d.Size, d.Weights.Wide(), data.Intercept));
    }

    /// <summary>A data matrix with no more rows than a draw's vectors have entries, for a loss of the draw's dimension.</summary>
    private sealed record Sample(Draw<T> Source, int Rows, bool Intercept = false, bool IsSparse = false, int Classes = 1, double Scale = 1)
    {
        public Matrix<T> A => IsSparse ? CreateMatrix.SparseOfArray(Entries) : CreateMatrix.DenseOfArray(Entries);

        /// <summary>With the column of ones.</summary>
        public double[][] Wide => Array.ConvertAll(Entries.Wide(), row => Intercept ? [.. row, 1] : row);

        private T[,] Entries => field ??= Numbers.Table<T>(
            Rows, (Source.Length / Classes) - (Intercept ? 1 : 0), (r, c) => IsSparse && ((r * r) + c) % 6 != 0 ? 0 : Scale * double.CreateChecked(Source.Tall.A[r, c]));

        public ReadOnlySpan<T> Take(T[] values) => values.AsSpan(0, Rows);

        public Specimen<T> Of<TLoss>(TLoss loss, Reference reference, params Action<TLoss, Draw<T>>[] setters)
            where TLoss : DataLoss<T> => Catalog<T>.Of(loss, reference, [.. setters, (f, e) => f.SetSampleWeights(Take(e.Weights)), (f, e) => f.Weight = e.Size]);
    }
}
