using System.Runtime.CompilerServices;

namespace Spingarn.Tests.Functions;

internal static partial class Catalog<T>
{
    // Kept for each draw, since a setter under test must not allocate.
    private static readonly ConditionalWeakTable<Draw<T>, T[]> FallingWeights = [];

    [Section]
    internal static Dictionary<string, Func<Draw<T>, Specimen<T>>> Penalties() => new()
    {
        ["L2Norm"] = d => Of(new L2Norm<T>(d.Size), Reference.GroupLasso([[.. Enumerable.Range(0, d.Length)]], [d.Size], d.Repeat(0)), (f, e) => f.Weight = e.Size),
        ["LInfinityNorm"] = d => Of(new LInfinityNorm<T>(d.Size), Reference.LInfinityNorm(d.Size), (f, e) => f.Weight = e.Size),
        ["SquaredL1Norm"] = d => Of(new SquaredL1Norm<T>(d.Size), Reference.SquaredL1Norm(d.Size), (f, e) => f.Weight = e.Size),
        ["SquaredL2Norm"] = d => Of(new SquaredL2Norm<T>(d.Size), Reference.SquaredL2Norm(d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["SquaredL2Norm, vector"] = d => Of(new SquaredL2Norm<T>(d.Weights), Reference.SquaredL2Norm(d.Weights.Wide()), (f, e) => f.SetWeight(e.Weights)),
        ["ElasticNet"] = d => Of(new ElasticNet<T>(d.Size, 1.5 * d.Size), Reference.ElasticNet(d.Repeat(d.Size), d.Repeat(1.5 * d.Size)), (f, e) => f.SetL1Weight(e.Size), (f, e) => f.SetL2Weight(1.5 * e.Size)),
        ["ElasticNet, vector"] = d => Of(new ElasticNet<T>(d.Weights, Falling(d)), Reference.ElasticNet(d.Weights.Wide(), Falling(d).Wide()), (f, e) => f.SetL1Weight(e.Weights), (f, e) => f.SetL2Weight(Falling(e))),
        ["GroupLasso, sizes"] = d => Of(new GroupLasso<T>([.. Consecutive(d).Select(group => group.Length)], d.Size), Reference.GroupLasso(Consecutive(d), d.Repeat(d.Size), d.Repeat(0)), (f, e) => f.SetWeight(e.Size)),
        ["GroupLasso, indices"] = d => Of(new GroupLasso<T>(Scattered(d), GroupWeights(d)), Reference.GroupLasso(Scattered(d), d.Weights.Wide(), d.Repeat(0)), (f, e) => f.SetWeight(GroupWeights(e))),
        ["SparseGroupLasso"] = d => Of(new SparseGroupLasso<T>(Scattered(d), d.Size, d.Size), Reference.GroupLasso(Scattered(d), d.Repeat(d.Size), d.Repeat(d.Size)), (f, e) => f.SetL1Weight(e.Size), (f, e) => f.SetGroupWeight(e.Size)),
        ["SparseGroupLasso, vector"] = d => Of(new SparseGroupLasso<T>(Scattered(d), d.Weights, GroupWeights(d)), Reference.GroupLasso(Scattered(d), d.Weights.Wide(), d.Weights.Wide()), (f, e) => f.SetL1Weight(e.Weights), (f, e) => f.SetGroupWeight(GroupWeights(e))),
        ["SortedL1Norm"] = d => Of(new SortedL1Norm<T>(Falling(d)), Reference.SortedL1Norm(Falling(d).Wide()), (f, e) => f.SetWeight(Falling(e))),
        ["Hinge"] = d => Of(new Hinge<T>(d.Size), Reference.Hinge(d.Repeat(1), d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["Hinge, vector"] = d => Of(new Hinge<T>(d.Tall.Labels.AsSpan(0, d.Length), d.Weights), Reference.Hinge(d.Tall.Labels.Wide(), d.Weights.Wide()), (f, e) => f.SetLabels(e.Tall.Labels.AsSpan(0, e.Length)), (f, e) => f.SetWeight(e.Weights)),
        ["Pinball"] = d => Of(new Pinball<T>(0.25, d.Size), Reference.Pinball(0.25, d.Repeat(0), d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["Pinball, vector"] = d => Of(new Pinball<T>(Math.Min(d.Size, d.Size / 4), d.Center, d.Weights), Reference.Pinball(d.Size / 4, d.Center.Wide(), d.Weights.Wide()), (f, e) => f.Quantile = Math.Min(e.Size, e.Size / 4), (f, e) => f.SetTarget(e.Center), (f, e) => f.SetWeight(e.Weights)),
        ["EpsilonInsensitive"] = d => Of(new EpsilonInsensitive<T>(0.5, d.Size), Reference.EpsilonInsensitive(0.5, d.Repeat(0), d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["EpsilonInsensitive, vector"] = d => Of(new EpsilonInsensitive<T>(d.Size, d.Center, d.Weights), Reference.EpsilonInsensitive(d.Size, d.Center.Wide(), d.Weights.Wide()), (f, e) => f.Epsilon = e.Size, (f, e) => f.SetTarget(e.Center), (f, e) => f.SetWeight(e.Weights)),
        ["Maximum"] = d => Of(new Maximum<T>(d.Size), Reference.SumOfLargest(1, d.Size), (f, e) => f.Weight = e.Size),
        ["SumOfLargest"] = d => Of(new SumOfLargest<T>(Rank(d), d.Size), Reference.SumOfLargest(Rank(d), d.Size), (f, e) => f.Count = Rank(e), (f, e) => f.Weight = e.Size),
        ["LogBarrier"] = d => Of(new LogBarrier<T>(d.Size), Reference.LogBarrier(d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["LogBarrier, vector"] = d => Of(new LogBarrier<T>(d.Weights), Reference.LogBarrier(d.Weights.Wide()), (f, e) => f.SetWeight(e.Weights)),
        ["NegativeEntropy"] = d => Of(new NegativeEntropy<T>(d.Size), Reference.NegativeEntropy(d.Repeat(d.Size)), (f, e) => f.SetWeight(e.Size)),
        ["NegativeEntropy, vector"] = d => Of(new NegativeEntropy<T>(d.Weights), Reference.NegativeEntropy(d.Weights.Wide()), (f, e) => f.SetWeight(e.Weights)),
        ["KullbackLeibler"] = d => Of(new KullbackLeibler<T>(d.Weights, d.Size), Reference.KullbackLeibler(d.Weights.Wide(), d.Repeat(d.Size)), (f, e) => f.SetTarget(e.Weights), (f, e) => f.SetWeight(e.Size)),
        ["KullbackLeibler, vector"] = d => Of(new KullbackLeibler<T>(Falling(d), d.Weights), Reference.KullbackLeibler(Falling(d).Wide(), d.Weights.Wide()), (f, e) => f.SetTarget(Falling(e)), (f, e) => f.SetWeight(e.Weights)),
        ["L1Ball"] = d => Of(new L1Ball<T>(d.Size), Reference.L1Ball(d.Size), (f, e) => f.Radius = e.Size),
        ["CappedSimplex"] = d => Of(new CappedSimplex<T>(d.Size, d.Length / 16.0), Reference.CappedSimplex(d.Repeat(d.Size), d.Length / 16.0), (f, e) => f.SetCap(e.Size)),
        ["CappedSimplex, vector"] = d => Of(new CappedSimplex<T>(d.Weights, d.Size), Reference.CappedSimplex(d.Weights.Wide(), d.Size), (f, e) => f.SetCap(e.Weights), (f, e) => f.Total = e.Size),
        ["Monotone"] = _ => Of(new Monotone<T>(), Reference.Monotone(1)),
        ["Monotone, falling"] = _ => Of(new Monotone<T>(falling: true), Reference.Monotone(-1)),
    };

    // Fewer caps may not reach the total.
    [Section]
    internal static Dictionary<string, Func<int, int>> PenaltyLengths() => new() { ["CappedSimplex, vector"] = n => Math.Max(n, 8) };

    // A spoiled draw keeps its NaN in place.
    private static T[] Falling(Draw<T> draw) => FallingWeights.GetValue(draw, static d => d.Size < 0 ? d.Weights : [.. d.Weights.OrderDescending()]);

    private static int Rank(Draw<T> d) => d.Size < 0 ? -1 : (int)(16 * d.Size);

    // Sizes 1, 3, 5 and so on, which mostly leave some coordinates free at the end.
    private static int[][] Consecutive(Draw<T> d) => [.. Enumerable.Range(0, (int)Math.Sqrt(d.Length)).Select(g => Enumerable.Range(g * g, (2 * g) + 1).ToArray())];

    // Interleaved groups, which leave out the coordinates whose drawn weight is zero.
    private static int[][] Scattered(Draw<T> d) => [.. Enumerable.Range(0, d.Length).Where(j => j % 5 != 3).Reverse().GroupBy(j => j % 4).Select(group => group.ToArray())];

    private static ReadOnlySpan<T> GroupWeights(Draw<T> d) => d.Weights.AsSpan(0, d.Length >= 8 ? 4 : Math.Min(d.Length, 3));
}
