using Spingarn;

// The center minus c/weight.
[Problem]
internal sealed partial class OnlySmooth
{
    [Smooth] public SquaredDistance<double> Fit { get; } = new([1, 2], weight: 2);
    [Smooth] public Linear<double> Price { get; } = new([4, -1]);
}
