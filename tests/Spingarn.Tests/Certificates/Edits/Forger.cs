using System.Collections.Immutable;
using System.Numerics;
using Spingarn.CompilerServices;

namespace Spingarn.Tests.Certificates;

/// <summary>Edits a problem's certificates at random, and then makes every claimed figure consistent with the edit.</summary>
internal sealed class Forger<T>(Problem<T> problem, Random random)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Evaluator<T> evaluator = Evaluator<T>.Of(problem);
    private ImmutableArray<double> freeMinimum;

    private TermList<T> Terms => evaluator.Terms;

    /// <summary>A certificate of optimality after a few edits.</summary>
    public Certificate Optimality(Certificate c)
    {
        for (int edits = random.Next(1, 5); edits > 0; edits--)
        {
            int i = random.Next(c.Terms.Length);
            c = random.Next(10) switch
            {
                0 => c with { BasePoint = Move(c.BasePoint) },
                1 => InTerm(c, i, term => term with { Point = Move(term.Point) }),
                2 => InTerm(c, i, term => term with { ProxSubgradient = Move(term.ProxSubgradient) }),
                3 => InTerm(c, i, term => term with { ProxSubgradient = [.. term.ProxSubgradient.Select(_ => 0.0)] }),
                4 => CancelResidual(c, i),
                5 => MoveEverything(c),
                6 => MoveToFreeMinimum(c),
                _ => ScaleSteps(c, Math.Pow(10, random.Uniform(-20, 20)), isUniform: random.Next(3) > 0),
            };
        }

        // False subgradients pass under tiny steps, true ones under any.
        return MakeConsistent(random.Next(4) switch
        {
            0 => ScaleSteps(c, Math.Pow(10, random.Uniform(-24, -8)), isUniform: true),
            1 => c,
            _ => MakeSubgradientsTrue(c),
        });
    }

    /// <summary>A witness after a few edits, or none. A certificate of optimality first becomes one of either kind.</summary>
    public Certificate Witness(Certificate c)
    {
        c = c.Kind == CertificateKind.Optimality ? AsWitness(c) : c;
        for (int edits = random.Next(4); edits > 0; edits--)
        {
            int i = random.Next(Math.Max(1, c.Terms.Length));
            c = random.Next(c.Terms.IsEmpty ? 2 : 6) switch
            {
                1 when !c.Direction.IsEmpty => c with { Direction = Move(c.Direction) },
                0 or 1 => c with { BasePoint = Move(c.BasePoint) },
                2 => InTerm(c, i, term => term with { Point = Move(term.Point) }),
                _ => InTerm(c, i, term => term with { ProxSubgradient = Move(term.ProxSubgradient) }),
            };
        }

        return c;
    }

    /// <summary>The certificate with the subgradients u, the epsilons, the solution and the figures that its other numbers imply.</summary>
    public Certificate MakeConsistent(Certificate c)
    {
        bool hasPrimary = !Terms.HasMappedProx || Terms.PrimaryProx != Pairing.None;
        ImmutableArray<double> solution = hasPrimary ? c.Terms[Terms.PrimaryTerm].Point : c.BasePoint;
        c = c with { Solution = solution, BasePoint = Terms.HasMappedProx ? solution : c.BasePoint };
        T[] x = Copies.Narrow<T>(c.BasePoint);
        c = c with
        {
            Terms = [.. c.Terms.Select((term, i) => Complete(term, i, x))],
            Objective = evaluator.Figures(Copies.Narrow<T>(solution), out _).Objective,
        };
        return Terms.HasMappedProx ? MappedTally<T>.Of(Terms, c).Claim(c) : Residuals.Claim(c);
    }

    private static ImmutableArray<double> Round(IEnumerable<double> values) =>
        [.. values.Select(value => Scalar.From<T>(double.IsNaN(value) ? 0 : Math.Clamp(value, -Scalar.Huge<T>(), Scalar.Huge<T>())).Widen())];

    private static Certificate InTerm(Certificate c, int i, Func<TermCertificate, TermCertificate> edit) => c with { Terms = c.Terms.SetItem(i, edit(c.Terms[i])) };

    private TermCertificate Complete(TermCertificate term, int i, T[] x)
    {
        Footprint<T> footprint = term.Coordinates.IsEmpty ? Footprint<T>.Whole(Terms, i) : Footprint<T>.Of(Terms, i);
        term = Terms.ProxOf(i) is null ? term with { ProxSubgradient = [.. term.ProxSubgradient.Select(_ => 0.0)] } : term;
        term = Terms.ProxOf(i) is null && Terms.HasMappedProx && !term.Point.IsEmpty ? term with { Point = [.. x.Doubles()] } : term;
        term = footprint.WithSubgradient(term, x, evaluator.Scratch);
        if (Terms.HasMappedProx || term.Point.IsEmpty || Terms.SmoothOf(i) is not ISmoothFunction<T> f)
        {
            return term;
        }

        var gradient = new T[x.Length];
        return term with { Epsilon = evaluator.Compare(f, x, evaluator.Tangent(f, x, gradient), gradient, Copies.Narrow<T>(term.Point)).Epsilon };
    }

    // One entry or all, by anything from rounding to far more than their size, or by a factor.
    private ImmutableArray<double> Move(ImmutableArray<double> values)
    {
        double size = Math.Pow(10, random.Next(3) == 0 ? random.Uniform(-14, 14) : random.Uniform(-3, 3));
        double largest = values.Select(Math.Abs).DefaultIfEmpty().Max();
        int kind = random.Next(4), only = random.Next(Math.Max(1, values.Length));
        return Round(values.Select((value, j) => kind switch
        {
            0 => value * size,
            1 when j != only => value,
            2 when value != 0 => value * (1 + (size * random.Uniform())),
            _ => value + (size * random.Uniform() * (largest > 0 ? largest : 1)),
        }));
    }

    private Certificate ScaleSteps(Certificate c, double factor, bool isUniform)
    {
        ImmutableArray<double> Scaled(ImmutableArray<double> steps) =>
            Round(steps.Select(step => Math.Max(1 / Scalar.Huge<T>(), isUniform || random.Next(2) == 0 ? step * factor : step)));

        return c with { Steps = Scaled(c.Steps), Terms = [.. c.Terms.Select(term => term with { Steps = Scaled(term.Steps) })] };
    }

    // Claims that some other point is the solution.
    private Certificate MoveEverything(Certificate c) => PutAt(c, Move(c.BasePoint));

    private Certificate PutAt(Certificate c, ImmutableArray<double> x) => c with
    {
        BasePoint = x,
        Terms = [.. c.Terms.Select((term, i) => term.Point.IsEmpty ? term : term with { Point = Round(MappedResiduals.Image(Terms.MapOf(i), x.AsSpan())) })],
    };

    // Claims that the other terms pull on nothing where the smooth ones are nearly least, which leaves no residual to charge.
    private Certificate MoveToFreeMinimum(Certificate c)
    {
        if (freeMinimum.IsDefault)
        {
            var smooth = new Problem<T>(problem.Dimension).AddSmooth(new Linear<T>(new T[problem.Dimension]));
            foreach (Part<ISmoothFunction<T>> part in Terms.SmoothParts)
            {
                smooth.AddSmooth(part.Function, part.Label);
            }

            var x = new T[problem.Dimension];
            smooth.CreateSolver().Solve(x, new() { MaxIterations = 200 });
            freeMinimum = Round(x.Doubles());
        }

        return c with { BasePoint = freeMinimum, Terms = [.. c.Terms.Select(term => term with { ProxSubgradient = [.. term.ProxSubgradient.Select(_ => 0.0)] })] };
    }

    // Has one term take up all of Σu, or the part that its rows can.
    private Certificate CancelResidual(Certificate c, int i)
    {
        var residual = new double[problem.Dimension];
        foreach (TermCertificate term in MakeConsistent(c).Terms)
        {
            Slices.Add(term.Coordinates.AsSpan(), term.Subgradient.AsSpan(), residual);
        }

        double[] rows = MappedResiduals.Image(Terms.MapOf(i), residual), back = new double[residual.Length];
        MappedResiduals.AddPulledBack(Terms.MapOf(i), rows, back);
        double share = back.Dot(residual) / back.Dot(back);
        return InTerm(c, i, term => term with { ProxSubgradient = Round(term.ProxSubgradient.Select((s, k) => s - (share * rows[k]))) });
    }

    private Certificate MakeSubgradientsTrue(Certificate c) => c with
    {
        Terms =
        [
            .. c.Terms.Select((term, i) =>
            {
                if (Terms.ProxOf(i) is not IProxFunction<T> phi)
                {
                    return term;
                }

                ImmutableArray<double> steps = Terms.HasMappedProx ? term.Steps : c.Steps;
                T[] v = Copies.Narrow<T>(Round(term.Point.Select((p, k) => p + (steps[k] * term.ProxSubgradient[k])))), image = new T[v.Length];
                evaluator.Prox(phi, v, Copies.Narrow<T>(steps), image);
                return term with { Point = Round(image.Doubles()), ProxSubgradient = Round(v.Select((entry, k) => (entry - image[k]).Widen() / steps[k])) };
            }),
        ],
    };

    private Certificate AsWitness(Certificate c)
    {
        var witness = new Certificate { IsSinglePrecision = c.IsSinglePrecision, BasePoint = c.Solution };
        if (random.Next(3) == 0)
        {
            return witness with { Kind = CertificateKind.Unboundedness, Direction = Move(c.Solution) };
        }

        TermCertificate Normal(TermCertificate term, int i) => Terms.ProxOf(i)?.IsConstraint == true ? new() { Point = term.Point, ProxSubgradient = term.ProxSubgradient } : new();
        return witness with { Kind = CertificateKind.Infeasibility, Terms = Terms.HasMappedProx ? [.. c.Terms.Select(Normal)] : [] };
    }
}
