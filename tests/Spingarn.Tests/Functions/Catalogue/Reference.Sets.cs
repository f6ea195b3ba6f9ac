using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

internal sealed partial record Reference
{
    public static Reference Cube(double radius, double[] center) => Box(Each(center.Length, j => center[j] - radius), Each(center.Length, j => center[j] + radius));

    public static Reference Slab(double[] normal, double lower, double upper) => new()
    {
        Prox = (v, steps) =>
        {
            double bound = Math.Clamp(Dot(normal, v), lower, upper);
            double[] Shifted(double shift) => Each(v.Length, j => v[j] - (shift * steps[j] * normal[j]));
            return Shifted(Root(shift => Dot(normal, Shifted(shift)) - bound));
        },
        ConjugateProx = (v, step) =>
        {
            double multiple = (Math.Max(0, Dot(normal, v) - (step * upper)) + Math.Min(0, Dot(normal, v) - (step * lower))) / Dot(normal, normal);
            return Each(v.Length, j => multiple * normal[j]);
        },
    };

    /// <summary>For independent rows, which Gram–Schmidt makes orthonormal together with their targets.</summary>
    public static Reference AffineSet(double[][] a, double[] b)
    {
        int n = a[0].Length;
        double[][] Orthonormalize()
        {
            double[][] rows = [.. a.Select((row, r) => row.Append(b[r]).ToArray())];
            for (int r = 0; r < rows.Length; r++)
            {
                for (int k = 0; k < 2 * r; k++)
                {
                    double overlap = Dot(rows[r][..n], rows[k % r]);
                    for (int j = 0; j <= n; j++)
                    {
                        rows[r][j] -= overlap * rows[k % r][j];
                    }
                }

                double length = Math.Sqrt(Dot(rows[r][..n], rows[r]));
                rows[r] = Array.ConvertAll(rows[r], entry => entry / length);
            }

            return rows;
        }

        var basis = new Lazy<double[][]>(Orthonormalize);
        double[] Across(double[] v, double step)
        {
            double[] excess = Array.ConvertAll(basis.Value, row => Dot(v, row) - (step * row[n]));
            return Each(n, j => Dot(excess, Array.ConvertAll(basis.Value, row => row[j])));
        }

        return new() { Prox = (v, _) => Minus(v, Across(v, 1)), ConjugateProx = Across };
    }

    public static Reference SecondOrderCones(int size) => SelfDualCones(size, OntoRoundCone);

    public static Reference RotatedCones(int size) => SelfDualCones(size, (v, steps) =>
    {
        static double[] Turn(double p, double q, double[] rest) => [(p + q) / Math.Sqrt(2), (p - q) / Math.Sqrt(2), .. rest];
        double k = Math.Pow(steps[1] / steps[0], 0.25), step = steps[0] * k * k;
        double[] round = OntoRoundCone(Turn(v[0] * k, v[1] / k, v[2..]), [step, step, .. steps[2..]]), x = Turn(round[0], round[1], round[2..]);

        // Turning back loses the digits of the smaller of the two, and k would magnify that.
        int small = x[0] < x[1] ? 0 : 1;
        bool isInside = v[0] >= 0 && v[1] >= 0 && Norm(v[2..]) <= Math.Sqrt(2 * v[0]) * Math.Sqrt(v[1]);
        x[small] = x[1 - small] > 0 ? Norm(x[2..]) / x[1 - small] * Norm(x[2..]) / 2 : 0;
        return isInside ? v : [x[0] / k, x[1] * k, .. x[2..]];
    });

    public static Reference ExponentialCones() => new() { Prox = (v, _) => [.. v.Chunk(3).SelectMany(OntoExponentialCone)] };

    public static Reference SemidefiniteCones(int order) => new()
    {
        Prox = (v, _) => [.. v.Chunk(order * order).SelectMany(block => MapEigenvalues(block, order, value => Math.Max(value, 0)))],
        ConjugateProx = (v, _) => [.. v.Chunk(order * order).SelectMany(block => MapSymmetricPart(block, order, value => Math.Min(value, 0)))],

        // Math.NET's decomposition does.
        Allocates = true,
    };

    /// <summary>The eigenvalues of [0 X; X′ 0] are the singular values of X with both signs, and zeros.</summary>
    public static Reference NuclearNorm(int rows, int columns, double weight)
    {
        int order = rows + columns;
        double[] Embed(double[] x) => Each(order * order, k => k / order < rows && k % order >= rows ? 2 * x[(k / order * columns) + (k % order) - rows] : 0);
        double[] Map(double[] x, Func<double, double> odd)
        {
            double[] whole = MapEigenvalues(Embed(x), order, odd);
            return Each(x.Length, k => whole[(k / columns * order) + rows + (k % columns)]);
        }

        return new()
        {
            Value = x => weight * JacobiEigen(Embed(x), order).Values.Sum(Math.Abs) / 2,
            Prox = (v, steps) => Map(v, value => Math.Sign(value) * Math.Max(0, Math.Abs(value) - (steps[0] * weight))),
            ConjugateProx = (v, _) => Map(v, value => Math.Clamp(value, -weight, weight)),

            // Math.NET's decomposition does.
            Allocates = true,
        };
    }

    public static Reference NegativeLogDeterminant(int order, double weight)
    {
        static double Barrier(double value, double force) => Root(x => x == 0 ? 1 : value - x + (force / x));
        return new()
        {
            Value = x => Enumerable.Range(0, x.Length).All(k => x[k] == x[(k % order * order) + (k / order)])
                ? JacobiEigen(x, order).Values.Sum(value => -weight * Math.Log(Math.Max(value, 0))) : double.PositiveInfinity,
            Prox = (v, steps) => MapEigenvalues(v, order, value => Barrier(value, steps[0] * weight)),
            ConjugateProx = (v, step) => MapSymmetricPart(v, order, value => -Barrier(-value, step * weight)),

            // The prox has a condition number of about ‖v‖²/(step·weight), and the rounding of its entries changes the value by that much.
            Reach = 3,

            // Math.NET's decomposition does.
            Allocates = true,
        };
    }

    private static Reference SelfDualCones(int size, Func<double[], double[], double[]> project)
    {
        double[] All(double[] v, double[] steps) => [.. v.Chunk(size).Zip(steps.Chunk(size), project).SelectMany(block => block)];
        static double[] Negated(double[] v) => Array.ConvertAll(v, entry => -entry);
        return new() { Prox = All, ConjugateProx = (v, _) => Negated(All(Negated(v), Each(v.Length, _ => 1))) };
    }

    // Bisects for the height: the multiplier follows from it, and with both the other entries.
    private static double[] OntoRoundCone(double[] v, double[] steps)
    {
        double least = Math.Max(v[0], 0), force = Math.Max(-v[0], 0);
        double Ratio(int j, double rise) => v[j] == 0 ? 0 : v[j] / (least + rise + ((force + rise) * steps[j] / steps[0]));
        double Excess(double rise)
        {
            double squared = 0;
            for (int j = 1; j < v.Length; j++)
            {
                squared += Ratio(j, rise) * Ratio(j, rise);
            }

            return squared - 1;
        }

        double found = Excess(0) > 0 ? Root(Excess) : 0;
        return Each(v.Length, j => (least + found) * (j == 0 ? 1 : Ratio(j, found)));
    }

    // The cone is r + s·log(s/t) ≤ 0. Bisects for the multiplier of that, and within it for s.
    private static double[] OntoExponentialCone(double[] v)
    {
        double scale = Norm(v), r = v[0] / scale, s = v[1] / scale, t = v[2] / scale;
        if (scale == 0 || (r <= 0 && s <= 0))
        {
            return [v[0], 0, Math.Max(v[2], 0)];
        }

        (double S, double T, double Log) Minimize(double force)
        {
            double Sum(double y) => Math.Abs(t) + double.Hypot(t, 2 * Math.Sqrt(force) * Math.Sqrt(y));
            double Log(double y) => t > 0 ? Math.Log(2 * y / Sum(y)) : Math.Log(Sum(y) / (2 * force));
            double Slope(double y) => s - y - (force * (Log(y) + 1));
            double y = Slope(0) > 0 ? Root(Slope) : 0;
            return (y, t > 0 ? Sum(y) / 2 : y == 0 ? 0 : 2 * force * y / Sum(y), y == 0 ? 0 : Log(y));
        }

        const double Least = 1e-150;
        double Violation(double force) => Minimize(Least + force) is var at ? r - force + (at.S * at.Log) : 0;
        double multiplier = Violation(0) > 0 ? Root(Violation) : 0;
        (double newS, double newT, _) = Minimize(Least + multiplier);
        return [scale * (r - multiplier), scale * newS, scale * newT];
    }

    // The conjugates see only the symmetric part, so their proxes keep the rest.
    private static double[] MapSymmetricPart(double[] x, int order, Func<double, double> map)
    {
        double[] mapped = MapEigenvalues(x, order, map);
        return Each(x.Length, k => mapped[k] + ((x[k] - x[(k % order * order) + (k / order)]) / 2));
    }

    private static double[] MapEigenvalues(double[] x, int order, Func<double, double> map)
    {
        (double[] values, double[][] vectors) = JacobiEigen(x, order);
        double[] mapped = [.. values.Select(map)];
        return Each(x.Length, k => Dot(mapped, Each(order, e => vectors[e][k / order] * vectors[e][k % order])));
    }

    // Of the symmetric part, by rotating away one entry after another.
    private static (double[] Values, double[][] Vectors) JacobiEigen(double[] x, int order)
    {
        double[][] a = [.. Enumerable.Range(0, order).Select(r => Each(order, c => (x[(r * order) + c] + x[(c * order) + r]) / 2))];
        double[][] vectors = [.. Enumerable.Range(0, order).Select(r => Each(order, c => r == c ? 1 : 0))];
        double negligible = 1e-18 * x.Max(Math.Abs);
        for (bool rotated = true; rotated;)
        {
            rotated = false;
            for (int p = 0; p < order; p++)
            {
                for (int q = 0; q < p; q++)
                {
                    if (Math.Abs(a[p][q]) > negligible)
                    {
                        double angle = Math.Atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2, sin = Math.Sin(angle), half = Math.Tan(angle / 2), shift = Math.Tan(angle) * a[p][q];
                        (double first, double second) = (a[p][p] - shift, a[q][q] + shift);
                        (double, double) Rotate(double g, double h) => (g - (sin * (h + (g * half))), h + (sin * (g - (h * half))));
                        for (int j = 0; j < order; j++)
                        {
                            (a[j][p], a[j][q]) = (a[p][j], a[q][j]) = Rotate(a[p][j], a[q][j]);
                            (vectors[p][j], vectors[q][j]) = Rotate(vectors[p][j], vectors[q][j]);
                        }

                        (a[p][p], a[q][q], a[p][q], a[q][p], rotated) = (first, second, 0, 0, true);
                    }
                }
            }
        }

        return (Each(order, k => a[k][k]), vectors);
    }
}
