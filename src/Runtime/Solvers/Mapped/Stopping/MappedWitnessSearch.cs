namespace Spingarn;

/// <summary>
/// Looks for proof that there is no solution, each time the number of iterations has doubled. The iterates only say when
/// to look; a witness counts when it passes the checker's own test.
/// </summary>
internal sealed class MappedWitnessSearch<T>(MappedModel<T> model, Envelope<T> envelope)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int FirstLook = 24;

    // Only keeps the systems definite.
    private const double Damping = 1e-10;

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
    private long nextLook;
    private double lastError;
    private double lastTravel;
    private bool isFeasible;

    // What is left of a settling iterate must be exactly zero in a witness. Each of these shares is tried as its limit.
    private static ReadOnlySpan<double> Negligible => [1e-13, 1e-10, 1e-7, 1e-4, 1e-2];

    public void Start(double[] x)
    {
        x.AsSpan().CopyTo(point);
        x.AsSpan().CopyTo(origin);
        x.AsSpan().CopyTo(lastSeen);
        (nextLook, lastError, lastTravel, isFeasible) = (FirstLook, double.PositiveInfinity, double.PositiveInfinity, model.Evaluator.Terms.ConstraintCount == 0);
    }

    public bool IsDue(Limits limits) => limits.Iterations >= nextLook;

    /// <summary>Infeasible, Unbounded or null.</summary>
    /// <param name="best">The best verdict so far.</param>
    /// <param name="x">The iterate that has gone furthest.</param>
    /// <param name="rho">The common factor of the weights.</param>
    /// <param name="limits">The limits.</param>
    /// <param name="isLast">Whether the solve has stalled, which an iterate that ran off beyond all precision also does.</param>
    public SolveStatus? Look(in Verdict best, double[] x, double rho, Limits limits, bool isLast)
    {
        Vectors<double>.AddScaled(x, -1, isLast ? origin : lastSeen, travel);
        x.AsSpan().CopyTo(lastSeen);
        double length = Padded.LargestProduct(travel, model.Scaling.InverseUnits);
        bool runsOff = length >= 0.5 * lastTravel && length > 0, isStuck = best.Error > 0.25 * lastError;
        (nextLook, lastTravel, lastError) = (2L * limits.Iterations, length, best.Error);
        return !(isStuck || runsOff || isLast) ? null
            : !isFeasible && FindGap(rho, limits) ? SolveStatus.Infeasible
            : isFeasible && (runsOff || isLast) && FindRay(rho) ? SolveStatus.Unbounded
            : null;
    }

    /// <summary>Takes the reading of the start of the ray.</summary>
    public bool ReadStart(Reading<T> reading, double[] weights)
    {
        Array.Clear(spareRows);
        Scalar.Widen<T>(start, point);
        return reading.Take(point, spareRows, weights);
    }

    public Certificate Certificate(SolveStatus status)
    {
        var certificate = new Certificate { IsSinglePrecision = typeof(T) == typeof(float), BasePoint = CertificateWriter.Widen<T>(start) };
        if (status == SolveStatus.Unbounded)
        {
            return certificate with { Kind = CertificateKind.Unboundedness, Direction = CertificateWriter.Widen<T>(direction) };
        }

        TermCertificate Term(int term) => model.Evaluator.Terms.ProxPosition(term) is int k and not Pairing.None && model.Blocks.All[k] is { IsConstraint: true } block
            ? new() { Point = [.. block.Of(spareRows)], ProxSubgradient = [.. block.Of(normals)] }
            : new();

        return certificate with { Kind = CertificateKind.Infeasibility, Terms = [.. Enumerable.Range(0, model.Evaluator.Terms.Count).Select(Term)] };
    }

    private void Weigh(double rho)
    {
        Vectors<double>.Scale(rho, model.Scaling.Shape, envelope.Weights);
        Vectors<double>.Multiply(model.Scaling.InverseUnits, model.Scaling.InverseUnits, envelope.Damping);
        Vectors<double>.Scale(Damping * rho, envelope.Damping, envelope.Damping);
    }

    // The point that is nearest to all the sets is either in them all, or its normals cancel. It is sought from the start
    // and not from the iterate, which may have run so far that rounding would hide a violation.
    private bool FindGap(double rho, Limits limits)
    {
        Weigh(rho);
        for (int k = 0, nextTest = 1; k < 16 + (limits.Iterations / 4) && limits.Interruption() is null; k++)
        {
            Array.Clear(spareRows);
            NewtonOutcome outcome = envelope.Step(point, point, spareRows, hasObjective: false);
            if (outcome != NewtonOutcome.Settled || (k < nextTest && !envelope.IsSeparable))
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

    private bool IsFeasible()
    {
        foreach (double negligible in Negligible[..2])
        {
            Padded.DropSmall(point, model.Scaling.InverseUnits, negligible * Math.Max(Padded.LargestProduct(point, model.Scaling.InverseUnits), Padded.LargestProduct(origin, model.Scaling.InverseUnits)), spare);
            Scalar.Narrow(spare, start.AsSpan());
            if (model.Evaluator.Terms.PrimaryProx is int primary and not Pairing.None && model.Blocks.All[primary] is { IsConstraint: true } block)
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
            spareRows[i] = Scalar.From<T>(envelope.Points[i]).Widen();
        }

        double largest = 0;
        for (int i = 0; i < blocks.Rows; i++)
        {
            largest = Math.Max(largest, Math.Abs(envelope.Forces[i]) * model.Scaling.RowUnits[i]);
        }

        foreach (double negligible in Negligible)
        {
            for (int i = 0; i < blocks.Rows; i++)
            {
                normals[i] = Math.Abs(envelope.Forces[i]) > negligible * largest * model.Scaling.InverseRowUnits[i] ? envelope.Forces[i] : 0;
            }

            if (separation.Refute(start, spareRows, normals) is null)
            {
                return true;
            }
        }

        return false;
    }

    private bool FindRay(double rho)
    {
        if (model.Condensed is { IsDefinite: true } || Region.AreAllNonNegative(model.Evaluator.Terms))
        {
            return false;
        }

        if (model.Evaluator.Terms.ConstraintCount == 0)
        {
            Scalar.Narrow(point, start.AsSpan());
        }

        Weigh(rho);
        foreach (double negligible in Negligible)
        {
            Straighten(negligible);
            foreach (double least in Negligible[..3])
            {
                Padded.DropSmall(ray, model.Scaling.InverseUnits, least * Padded.LargestProduct(ray, model.Scaling.InverseUnits), spare);
                Vectors<double>.Scale(1 / Math.Max(Vectors<double>.LargestMagnitude(spare), double.Epsilon), spare, spare);
                Scalar.Narrow(spare, direction.AsSpan());
                if (Vectors<T>.IsFinite(direction) && unboundedness.Refute(start, direction) is null)
                {
                    return true;
                }
            }
        }

        return false;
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
            normals[i] = isBlocked || Math.Abs(spareRows[i]) <= negligible * lastTravel * model.Scaling.RowUnits[i] ? envelope.Weights[i] : 0;
        }

        model.Changing.Prepare(normals, envelope.Damping);
        for (int pass = 0; pass < 3; pass++)
        {
            map.Multiply(ray, spareRows);
            Vectors<double>.Multiply(spareRows, normals, spareRows);
            Array.Clear(spare);
            map.AddTransposed(spareRows, spare);
            model.Smooth.Hessian.MultiplyAdd(ray, spare, spare);
            model.Changing.Solve(spare);
            Vectors<double>.AddScaled(ray, -1, spare, ray);
        }
    }
}
