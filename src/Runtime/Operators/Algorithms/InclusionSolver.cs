namespace Spingarn;

/// <summary>
/// What Algorithms 1 to 4 share: refining resolvents until the error test accepts, the stop test, limits and certificates.
/// A solver owns its workspace, so each thread needs its own.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class InclusionSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Iterations that move no more than rounding does, after which no later one will do better.
    private const int Patience = 16;

    private static readonly ResidualSet Unknown = new(double.NaN, double.NaN, double.NaN);

    private readonly Limits limits = new();
    private readonly InclusionSet ergodic;
    private InclusionSet pointwise;
    private InclusionSet latest;
    private InclusionResult result;
    private double shortestMove;
    private double move;
    private double rounding;

    private protected InclusionSolver(Oracle<T>[] oracles, int dimension)
    {
        (Oracles, Dimension) = (oracles, dimension);
        (ergodic, pointwise, latest) = (new(oracles.Length, dimension), new(oracles.Length, dimension), new(oracles.Length, dimension));
        State = new T[dimension];
    }

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>The algorithm's own iterate, z_k or x_k. In Algorithms 2 and 3 it is a point of V plus a dual in V⊥, and a solve that starts from it goes on.</summary>
    public ReadOnlySpan<T> Iterate => State;

    private protected T[] State { get; }

    private protected Oracle<T>[] Oracles { get; }

    private protected InclusionOptions Options { get; private set; } = InclusionOptions.Default;

    /// <summary>Runs the algorithm.</summary>
    /// <param name="x">The start going in. Coming out, the point of the certificate: in Algorithm 4, that of the first operator.</param>
    /// <param name="options">How to run, or null for the defaults.</param>
    /// <param name="cancellationToken">Ends the run with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">The start has the wrong length or is not finite. It is left as it was.</exception>
    public InclusionResult Solve(Span<T> x, InclusionOptions? options = null, CancellationToken cancellationToken = default)
    {
        Require.Finite<T>(x, Dimension, nameof(Solve));
        Options = options ?? InclusionOptions.Default;
        limits.Start(Options.MaxIterations, Options.TimeLimit, cancellationToken);
        x.CopyTo(State);
        Begin();
        ergodic.Clear();
        (result, shortestMove) = (new() { Pointwise = Unknown, Ergodic = Unknown }, double.PositiveInfinity);

        for (int idle = 0; result.Status == 0;)
        {
            (move, rounding, result) = (0, 0, result with { Iterations = ++limits.Iterations });
            if (Advance(limits.Iterations) is T step)
            {
                bool isMet = Record(step.Widen());
                Options.Progress?.Invoke(result);
                idle = move <= 16 * rounding ? idle + 1 : 0;
                result = result with { Status = isMet ? SolveStatus.Converged : idle > Patience ? SolveStatus.PrecisionLimit : limits.Reached() ?? 0 };
            }
        }

        if (ergodic.Count > 0)
        {
            Scalar.Narrow((result.IsErgodic ? ergodic : pointwise).Point(0), x);
        }

        return result;
    }

    /// <summary>
    /// The pointwise certificate: the iterate that met the tolerances, or else the one whose step was shortest, which is
    /// the one that the theorems' part (a) speaks of.
    /// </summary>
    /// <exception cref="InvalidOperationException">No iteration has been finished.</exception>
    public InclusionCertificate GetCertificate() => Finished(pointwise).ToCertificate(result.Pointwise);

    /// <summary>The ergodic certificate: the mean of all iterates, weighted by their steps.</summary>
    /// <exception cref="InvalidOperationException">No iteration has been finished.</exception>
    public InclusionCertificate GetErgodicCertificate() => Finished(ergodic).ToCertificate(result.Ergodic);

    /// <summary>Step 0, after the start has been copied to <see cref="State"/>.</summary>
    private protected virtual void Begin()
    {
    }

    /// <summary>Steps 1 and 2 of iteration k. Returns its λ, or null if <see cref="Resolve"/> has failed.</summary>
    private protected abstract T? Advance(int k);

    /// <summary>The two squared lengths on the right of the error tests: the usual rule takes the first, and the other rule both.</summary>
    private protected abstract (double First, double Second) Lengths(Oracle<T> oracle, ReadOnlySpan<T> z, T step);

    private protected virtual ResidualSet ResidualsOf(InclusionSet set) => set.SumResiduals<T>();

    /// <summary>Step 1: refines one resolvent until the relative-error test accepts. If it never does, this sets the status.</summary>
    private protected bool Resolve(Oracle<T> oracle, ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, bool closesEquation)
    {
        SolveStatus? failure = null;
        for (int attempt = 0; failure is null && attempt < Options.MaxAttempts; attempt++)
        {
            try
            {
                using var scope = new InterruptionScope(limits.Interrupter);
                if (!oracle.Attempt(z, step, guess, attempt, closesEquation))
                {
                    break;
                }
            }
            catch (InterruptedException)
            {
                failure = limits.Interruption();
                break;
            }

            result = result with { Attempts = result.Attempts + 1 };
            (double first, double second) = Lengths(oracle, z, step);
            double allowed = Options.SigmaHat is double sigmaHat ? sigmaHat * sigmaHat * (first + second) : Options.Sigma * Options.Sigma * first;
            if (!double.IsFinite(oracle.Error + first + second))
            {
                failure = SolveStatus.NumericalFailure;
            }
            else if (Math.Sqrt(oracle.Error) <= Math.Sqrt(allowed) + Math.Sqrt(oracle.Rounding))
            {
                (move, rounding) = (move + first, rounding + oracle.Rounding);
                return true;
            }
            else
            {
                failure = limits.Interruption();
            }
        }

        result = result with { Status = failure ?? SolveStatus.ErrorTestFailed, FailedOperator = failure is null or SolveStatus.NumericalFailure ? oracle.Label : null };
        return false;
    }

    private InclusionSet Finished(InclusionSet set) => ergodic.Count > 0 ? set : throw new InvalidOperationException("There is no certificate: no iteration has been finished.");

    private bool Record(double step)
    {
        latest.Clear();
        latest.Begin(step);
        ergodic.Begin(step);
        for (int i = 0; i < Oracles.Length; i++)
        {
            latest.Add(i, Oracles[i].Point, Oracles[i].Value, Oracles[i].Epsilon);
            ergodic.Add(i, Oracles[i].Point, Oracles[i].Value, Oracles[i].Epsilon);
        }

        (ResidualSet residuals, ResidualSet mean, ResidualSet tolerances) = (ResidualsOf(latest), ResidualsOf(ergodic), Options.Tolerances<T>());
        bool isMet = residuals.IsWithin(tolerances);
        if (isMet || move <= shortestMove)
        {
            (pointwise, latest, shortestMove, result) = (latest, pointwise, move, result with { Pointwise = residuals });
        }

        result = result with { Ergodic = mean, IsErgodic = !isMet && mean.IsWithin(tolerances) };
        return isMet || result.IsErgodic;
    }
}
