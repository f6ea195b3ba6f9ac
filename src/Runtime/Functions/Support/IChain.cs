namespace Spingarn;

/// <summary>Marks a prox that sums reciprocal steps along a chain, and so takes steps of only a limited spread.</summary>
internal interface IChain;
