namespace Spingarn;

/// <summary>What the stop test needs to know of the points z of a candidate's proxes, which should equal A·x.</summary>
/// <param name="Excess">The largest ratio of a miss A·x − z to what the tolerance allows it.</param>
/// <param name="Disagreement">What the misses are worth in the objective, to first order.</param>
/// <param name="PenaltySize">The size of the penalties' parts.</param>
/// <param name="HiddenRounding">What rounding is worth in the objective that the residual cannot show.</param>
internal readonly record struct RowSums(double Excess, double Disagreement, double PenaltySize, double HiddenRounding = 0);
