namespace Spingarn.Mpi;

/// <summary>A rank's answer, or the sum of all of them. Its flags ride with the numbers, so stopping costs no message of its own.</summary>
internal sealed class Reply(int dimension)
{
    private const int Header = 5;

    private readonly double[] entries = new double[Header + (2 * dimension)];

    public ref double Failures => ref entries[0];

    public ref double Cancellations => ref entries[1];

    public ref double Timeouts => ref entries[2];

    public ref double Value => ref entries[3];

    /// <summary>How many ranks do not know the slope, or saw the Lipschitz constant violated.</summary>
    public ref double Objections => ref entries[4];

    public bool Stops => Failures + Cancellations + Timeouts > 0;

    public Span<double> First => entries.AsSpan(Header, dimension);

    public Span<double> Second => entries.AsSpan(Header + dimension);

    public Span<double> Both => entries.AsSpan(Header);

    public Span<double> Sent(Request request) => entries.AsSpan(0, Header + (request.Vectors * dimension));
}
