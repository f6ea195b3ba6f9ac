namespace Spingarn.Mpi;

/// <summary>This rank's terms, and its part of the answer to each request. It does not communicate.</summary>
internal sealed class Shard<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Problem<T> problem;
    private readonly AlignedBuffer<T> rows;

    public Shard(Problem<T> problem)
    {
        (this.problem, rows) = (problem, new(3, problem.Dimension));
        Evaluator = new(new(problem.Dimension));
        Steps = new(problem, Evaluator);
    }

    public Evaluator<T> Evaluator { get; }

    public ShardSteps<T> Steps { get; }

    /// <summary>Reads the terms anew.</summary>
    public void Bind(bool isPlain)
    {
        Evaluator.Bind(problem);
        foreach (Part<IProxFunction<T>> part in Evaluator.Terms.ProxParts)
        {
            if (part.Map is not null)
            {
                throw new NotSupportedException($"{part.Label} applies to a map, and proximal terms of a map cannot be spread over ranks.");
            }
        }

        if (isPlain)
        {
            Steps.Bind();
        }
    }

    /// <summary>Fills a reply that is zero, for a request about the sum of the f.</summary>
    public void AnswerSmooth(Request request, ReadOnlySpan<double> argument, Reply reply)
    {
        Span<T> x = rows[0];
        Scalar.Narrow(argument, x);
        switch (request.Operation)
        {
            case Operation.Value:
                reply.Value = Evaluator.SmoothValue(x);
                break;
            case Operation.Slope:
                foreach (Part<ISmoothFunction<T>> part in Evaluator.Terms.SmoothParts)
                {
                    AddSlope(part.Function, x, reply);
                }

                break;
            default:
                reply.Value = Evaluator.Gradient(x, rows[1], wantsValue: request.Operation == Operation.ValueAndGradient);
                Scalar.Widen<T>(rows[1], reply.First);
                break;
        }
    }

    /// <summary>Fills a reply that is zero, for a request about one of this rank's φ.</summary>
    public void AnswerProx(Request request, ReadOnlySpan<double> argument, ReadOnlySpan<double> steps, Reply reply)
    {
        IProxFunction<T> phi = Evaluator.Terms.ProxParts[request.Index].Function;
        Span<T> x = rows[0], first = rows[1], second = rows[2];
        Scalar.Narrow(argument, x);
        switch (request.Operation)
        {
            case Operation.ProxValue:
                reply.Value = phi.Value(x, Evaluator.Scratch);
                return;
            case Operation.ProxSlope:
                AddSlope(phi, x, reply);
                return;
            case Operation.Confine:
                reply.First.Fill(double.NegativeInfinity);
                reply.Second.Fill(double.PositiveInfinity);
                phi.Confine(request.Level, reply.First, reply.Second);
                return;
            case Operation.InnerSizes:
                phi.InnerSizes(first, second);
                Scalar.Widen<T>(second, reply.Second);
                break;
            case Operation.Prox:
                phi.Prox(x, Scalar.From<T>(request.Step), first, Evaluator.Scratch);
                break;
            default:
                Scalar.Narrow(steps, second);
                Evaluator.Prox(phi, x, second, first);
                break;
        }

        Scalar.Widen<T>(first, reply.First);
    }

    private void AddSlope(IFunction<T> function, ReadOnlySpan<T> direction, Reply reply)
    {
        double? slope = function.SlopeAtInfinity(direction, Evaluator.Scratch);
        reply.Value += slope ?? 0;
        reply.Objections += slope is null ? 1 : 0;
    }
}
