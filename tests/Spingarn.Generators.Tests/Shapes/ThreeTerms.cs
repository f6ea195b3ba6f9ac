using Spingarn;

// The squares add up to one of weight 2 around (3, 0, -2); the norms shrink that by 1.5/2, and the box clips.
[Problem]
internal sealed partial class ThreeTerms
{
    [Smooth] public SquaredDistance<double> Near { get; } = new([4, 1, -1]);
    [Smooth] public SquaredDistance<double> Far { get; } = new([2, -1, -3]);
    [Prox] public Box<double> Limits { get; } = new(-2, 2);
    [Prox] public L1Norm<double> Light { get; } = new(0.5);
    [Prox] public L1Norm<double> Heavy { get; } = new(1.0);
}
