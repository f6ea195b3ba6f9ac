namespace Spingarn.Benchmarks.Embedding;

/// <summary>The control sample's closed loop, whose target jumps about once in 80 steps, wherever the crane then is.</summary>
internal sealed class CraneLoop : HotLoop
{
    private readonly Controller controller = new();
    private readonly double[,] dynamics = Crane.A.ToArray();
    private double[] state = new double[Crane.States], next = new double[Crane.States];
    private double target = 6;
    private double input;

    public override void Advance()
    {
        target = Random.Next(80) == 0 ? 6 * Signed() : target;
        for (int r = 0; r < Crane.States; r++)
        {
            next[r] = Predict(dynamics, r, state) + (Crane.B[r] * input);
        }

        (state, next) = (next, state);
    }

    public override SolveResult Solve()
    {
        (input, SolveResult result) = controller.Steer(state, target);
        return result;
    }
}
