using System.Collections.Immutable;

namespace Spingarn;

/// <summary>Finds the witnesses of a problem with a mapped φ, by Newton steps on the distance to its constraints.</summary>
internal sealed class NewtonWitnessFinder<T>(StackedModel<T> model, Admm<T> admm, SemismoothNewton<T> newton) : IWitnessFinder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // When the iterations double, a solve that converges cuts its error to less than this share, and its travel to less than that.
    private const double SlowestFall = 0.25;
    private const double LongestTravel = 0.5;

    // A search may take this many Newton steps, and one more for every fourth iteration of the solve.
    private const int LeastSteps = 16;
    private const int IterationsPerStep = 4;

    // Each projection leaves the regularization's share of what it should remove.
    private const int ProjectionPasses = 3;

    // Only keeps the systems definite.
    private const double Regularization = 1e-10;

    private readonly AugmentedLagrangian<T> lagrangian = newton.Lagrangian;
    private readonly SeparationTest<T> separation = new(model.Evaluator);
    private readonly UnboundednessTest<T> unboundedness = new(model.Evaluator);
    private readonly double[] point = model.NewColumns();
    private readonly double[] origin = model.NewColumns();
    private readonly double[] lastSeen = model.NewColumns();
    private readonly double[] travel = model.NewColumns();
    private readonly double[] ray = model.NewColumns();
    private readonly double[] spare = model.NewColumns();
    private readonly double[] normals = model.NewRows();
    private readonly double[] spareRows = model.NewRows();
    private readonly T[] start = new T[model.Dimension];
    private readonly T[] direction = new T[model.Dimension];
    private double lastError;
    private double lastTravel;
    private bool isFeasible;

    // The first turn of the Newton steps comes before it, and ends most solves.
    public int FirstLook => 24;

    public ReadOnlySpan<T> Point => start;

    public ReadOnlySpan<T> Direction => direction;

    private double[] InverseScales => model.Equilibration.InverseColumnScales;

    // What is left of a settling iterate must be exactly zero in a witness. Each of these shares is tried as its limit.
    private static ReadOnlySpan<double> Negligible => [1e-13, 1e-10, 1e-7, 1e-4, 1e-2];

    public void Start(double[] x)
    {
        x.AsSpan().CopyTo(point);
        x.AsSpan().CopyTo(origin);
        x.AsSpan().CopyTo(lastSeen);
        lastError = double.PositiveInfinity;
        lastTravel = double.PositiveInfinity;
        isFeasible = model.Evaluator.Terms.ConstraintCount == 0;
    }

    public (bool StaysApart, bool RunsOff) Observe(bool isLast)
    {
        // Newton steps go further than ADMM's.
        double[] x = newton.IsRunning ? newton.X : admm.X;
        Vectors<double>.AddScaled(x, -1, isLast ? origin : lastSeen, travel);
        x.AsSpan().CopyTo(lastSeen);
        double length = Padded.LargestProduct(travel, InverseScales);
        double error = admm.Candidate.LeastError.Largest;
        bool runsOff = isLast || (length >= LongestTravel * lastTravel && length > 0);
        bool isStuck = error > SlowestFall * lastError;
        lastTravel = length;
        lastError = error;

        // A ray needs a feasible start, which the search for a gap finds when it fails.
        return (admm.HasBegun && !isFeasible && (isStuck || runsOff), admm.HasBegun && runsOff);
    }

    public ImmutableArray<TermCertificate> Normals() => [.. Enumerable.Range(0, model.Evaluator.Terms.Count).Select(NormalOf)];

    // The point that is nearest to all the sets is either in them all, or its normals cancel. It is sought from the start
    // and not from the iterate, which may have run so far that rounding would hide a violation.
    public bool FindGap(Limits limits)
    {
        Weigh();
        int steps = LeastSteps + (limits.Iterations / IterationsPerStep);
        for (int k = 0, nextTest = 1; k < steps && limits.Interruption() is null; k++)
        {
            Array.Clear(spareRows);
            NewtonOutcome outcome = lagrangian.Step(point, point, spareRows, hasObjective: false);
            if (outcome != NewtonOutcome.Settled || (k < nextTest && !lagrangian.IsSeparable))
            {
                continue;
            }

            nextTest = k + 1 + (k / 4);
            isFeasible = IsFeasible();
            if (isFeasible || Separates())
            {
                return !isFeasible;
            }
        }

        return false;
    }

    private TermCertificate NormalOf(int term) =>
        model.Evaluator.Terms.ProxPosition(term) is int k and not Pairing.None && model.Blocks.All[k] is { IsConstraint: true } block
            ? new() { Point = [.. block.Of(spareRows)], ProxSubgradient = [.. block.Of(normals)] }
            : new();

    private void Weigh()
    {
        Vectors<double>.Scale(admm.Penalty.First, model.Equilibration.Shape, lagrangian.Weights);
        lagrangian.Regularize(Regularization * admm.Penalty.First);
    }

    private bool IsFeasible()
    {
        foreach (double negligible in Negligible[..2])
        {
            double length = Math.Max(Padded.LargestProduct(point, InverseScales), Padded.LargestProduct(origin, InverseScales));
            Padded.DropSmall(point, InverseScales, negligible * length, spare);
            Scalar.Narrow(spare, start.AsSpan());
            int primary = model.Evaluator.Terms.PrimaryProx;
            if (primary != Pairing.None && model.Blocks.All[primary] is { IsConstraint: true } block)
            {
                start.CopyTo(direction, 0);
                block.Function.Prox(direction, T.One, start, model.Evaluator.Scratch);
            }

            if (unboundedness.IsFeasible(start))
            {
                return true;
            }
        }

        return false;
    }

    private bool Separates()
    {
        Scalar.Narrow(point, start.AsSpan());
        Blocks<T> blocks = model.Blocks;
        for (int i = 0; i < blocks.Rows; i++)
        {
            spareRows[i] = Scalar.From<T>(lagrangian.Points[i]).Widen();
        }

        double largest = 0;
        for (int i = 0; i < blocks.Rows; i++)
        {
            largest = Math.Max(largest, Math.Abs(lagrangian.Multipliers[i]) * model.Equilibration.RowScales[i]);
        }

        foreach (double negligible in Negligible)
        {
            for (int i = 0; i < blocks.Rows; i++)
            {
                double multiplier = lagrangian.Multipliers[i];
                normals[i] = Math.Abs(multiplier) > negligible * largest * model.Equilibration.InverseRowScales[i] ? multiplier : 0;
            }

            if (separation.Refute(start, spareRows, normals) is null)
            {
                return true;
            }
        }

        return false;
    }

    public bool FindRay(Limits limits)
    {
        if (!isFeasible || model.Condensed is { IsDefinite: true } || Region.AreAllNonNegative(model.Evaluator.Terms))
        {
            return false;
        }

        if (model.Evaluator.Terms.ConstraintCount == 0)
        {
            Scalar.Narrow(point, start.AsSpan());
        }

        Weigh();
        foreach (double negligible in Negligible)
        {
            Straighten(negligible);
            foreach (double least in Negligible[..3])
            {
                Padded.DropSmall(ray, InverseScales, least * Padded.LargestProduct(ray, InverseScales), spare);
                Vectors<double>.Scale(1 / Math.Max(Vectors<double>.LargestMagnitude(spare), double.Epsilon), spare, spare);
                Scalar.Narrow(spare, direction.AsSpan());
                if (Vectors<T>.IsFinite(direction) && unboundedness.Refute(start, direction) is null && AreStillRowsExact())
                {
                    return true;
                }
            }
        }

        return false;
    }

    // The checker takes a row that nearly cancels for zero. Between columns with a large offset, that much can be a true slope.
    // So it must cancel to the rounding of a double in the ray as it was before it was narrowed to T.
    private bool AreStillRowsExact()
    {
        model.Blocks.Map.Multiply(spare, spareRows);
        model.Blocks.Map.Multiply(spare, normals, Entrywise.Absolute);
        bool areExact = true;
        for (int i = 0; i < model.Blocks.Rows; i++)
        {
            double share = StopRules.Ratio(Math.Abs(spareRows[i]), normals[i]);
            areExact &= share <= StopRules.NoiseMargin * Scalar.Epsilon<double>() || share > Scalar.Cancellation<T>();
        }

        return areExact;
    }

    // Projects the way travelled onto the null space of P and of the rows that hardly moved.
    private void Straighten(double negligible)
    {
        LinearOperator map = model.Blocks.Map;
        travel.AsSpan().CopyTo(ray);
        map.Multiply(ray, spareRows);
        for (int i = 0; i < model.Blocks.Rows; i++)
        {
            bool isBlocked = double.IsFinite(spareRows[i] > 0 ? model.Blocks.Upper[i] : model.Blocks.Lower[i]);
            bool isStill = Math.Abs(spareRows[i]) <= negligible * lastTravel * model.Equilibration.RowScales[i];
            normals[i] = isBlocked || isStill ? lagrangian.Weights[i] : 0;
        }

        model.NewtonKkt.Prepare(normals, lagrangian.Regularization);
        for (int pass = 0; pass < ProjectionPasses; pass++)
        {
            map.Multiply(ray, spareRows);
            Vectors<double>.Multiply(spareRows, normals, spareRows);
            Array.Clear(spare);
            map.AddTransposed(spareRows, spare);
            model.Smooth.Hessian.MultiplyAdd(ray, spare, spare);
            model.NewtonKkt.Solve(spare);
            Vectors<double>.AddScaled(ray, -1, spare, ray);
        }
    }
}
