using static System.FormattableString;

namespace Spingarn;

/// <summary>A user's map, of which only products are known. The sizes of its entries are estimated from below by a few irregular vectors.</summary>
internal sealed class OwnMap<T>(int rows, int columns) : LinearOperator(rows, columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int AbsoluteProbes = 3;
    private const int SquaredProbes = 12;

    // Estimates of squares that lie within this factor of their mean are taken for equal, since the difference may be noise.
    private const double Noise = 8;

    private readonly T[] inX = new T[columns];
    private readonly T[] inImage = new T[rows];
    private readonly double[] sizes = new double[Math.Max(rows, columns)];

    public ILinearMap<T> Map { get; set; } = null!;

    public override double Cost => 4.0 * (Rows + Columns);

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result, Entrywise form = Entrywise.Same)
    {
        result[..Rows].Clear();
        Add(x, result, form, isAdjoint: false);
    }

    public override void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Entrywise form = Entrywise.Same) => Add(y, result, form, isAdjoint: true);

    /// <summary>Writes the entries row after row, by one product for each column.</summary>
    public void Read(Span<T> entries)
    {
        for (int c = 0; c < Columns && Rows > 0; c++)
        {
            Array.Clear(inX);
            inX[c] = T.One;
            Map.Apply(inX, inImage);
            for (int r = 0; r < Rows; r++)
            {
                entries[(r * Columns) + c] = inImage[r];
            }
        }
    }

    /// <summary>Tests ⟨Gx, y⟩ = ⟨x, G′y⟩. With a wrong adjoint, a point that is no solution would look stationary.</summary>
    public void RequireAdjoint(string name)
    {
        (double forward, double forwardSize) = Pair(name, isAdjoint: false);
        (double backward, double backwardSize) = Pair(name, isAdjoint: true);
        if (Math.Abs(forward - backward) > 4096 * Scalar.Epsilon<T>() * (forwardSize + backwardSize))
        {
            throw new ArgumentException(Invariant($"{name}: ApplyAdjoint is not the adjoint of Apply, or the map is not linear. ⟨Gx, y⟩ is {forward:G6} where ⟨x, G′y⟩ is {backward:G6}."));
        }
    }

    private static T Signed(int j, int probe) => Scalar.From<T>(Irregular.At(j, probe) is var u && u < 0.5 ? u - 1 : u);

    private (double Product, double Size) Pair(string name, bool isAdjoint)
    {
        (T[] input, T[] output) = isAdjoint ? (inImage, inX) : (inX, inImage);
        for (int j = 0; j < input.Length; j++)
        {
            input[j] = Signed(j, isAdjoint ? 1 : 0);
        }

        Array.Fill(output, T.NaN);
        Run(isAdjoint);
        double product = 0, size = 0;
        for (int j = 0; j < output.Length; j++)
        {
            product += T.IsFinite(output[j]) ? output[j].Widen() * Signed(j, isAdjoint ? 0 : 1).Widen() : throw new ArgumentException(
                Invariant($"{name}: {(isAdjoint ? "ApplyAdjoint" : "Apply")} leaves entry {j} of its result {output[j]}; it must overwrite every entry with a finite number."));
            size = Math.Max(size, Math.Abs(output[j].Widen()));
        }

        return (product, Math.Max(size, Vectors<T>.Norm(output)));
    }

    private void Run(bool isAdjoint)
    {
        if (isAdjoint)
        {
            Map.ApplyAdjoint(inImage, inX);
        }
        else
        {
            Map.Apply(inX, inImage);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Add(ReadOnlySpan<double> source, Span<double> result, Entrywise form, bool isAdjoint)
    {
        (T[] input, T[] output) = isAdjoint ? (inImage, inX) : (inX, inImage);
        Span<double> found = sizes.AsSpan(0, output.Length);
        if (form == Entrywise.Same)
        {
            Scalar.Narrow(source, input.AsSpan());
            Run(isAdjoint);
            Scalar.Widen<T>(output, found);
        }
        else
        {
            found.Clear();
            for (int probe = 0; probe < (form == Entrywise.Absolute ? AbsoluteProbes : SquaredProbes); probe++)
            {
                for (int j = 0; j < input.Length; j++)
                {
                    input[j] = Scalar.From<T>(source[j]) * Signed(j, probe);
                }

                Run(isAdjoint);
                for (int j = 0; j < found.Length; j++)
                {
                    double size = Shape(output[j].Widen(), form);
                    found[j] = form == Entrywise.Absolute ? Math.Max(found[j], size) : found[j] + (size * 12 / 7 / SquaredProbes);
                }
            }
        }

        if (form == Entrywise.Squared)
        {
            double mean = Vectors<double>.Sum(found) / found.Length;
            foreach (ref double square in found)
            {
                square = square < Noise * mean && Noise * square > mean ? mean : square;
            }
        }

        Vectors<double>.AddScaled(found, 1, result, result);
    }
}
