namespace Spingarn;

/// <summary>A built-in set that gives an interval to each of some linear forms. The checker reasons about those in double.</summary>
internal interface ILinearRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    int RowCount { get; }

    /// <summary>The coefficients of one form.</summary>
    ReadOnlySpan<T> Row(int row);

    /// <summary>An interval that holds the form's value at every point of the set.</summary>
    (double Lower, double Upper) Limits(int row);
}
