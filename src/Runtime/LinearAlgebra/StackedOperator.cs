namespace Spingarn;

/// <summary>Operators on one x, with their rows one below the other.</summary>
internal sealed class StackedOperator(int columns, LinearOperator[] parts) : LinearOperator(parts.Sum(part => part.Rows), columns)
{
    public override double Cost { get; } = parts.Sum(part => part.Cost);

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result, Entrywise form = Entrywise.Same)
    {
        foreach (LinearOperator part in parts)
        {
            part.Multiply(x, result, form);
            result = result[part.Rows..];
        }
    }

    public override void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Entrywise form = Entrywise.Same)
    {
        foreach (LinearOperator part in parts)
        {
            part.AddTransposed(y, result, form);
            y = y[part.Rows..];
        }
    }
}
