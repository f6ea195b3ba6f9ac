namespace Spingarn.Generators.Model;

/// <summary>A gradient that the generator derived.</summary>
/// <param name="Lines">The source of its methods.</param>
/// <param name="UsesTape">Whether it takes a tape as its last argument.</param>
/// <param name="Imports">The classes whose extension members it needs in scope.</param>
internal sealed record DerivativeModel(EquatableArray<string> Lines, bool UsesTape, EquatableArray<string> Imports)
{
    /// <summary>What the kernel's constructor calls the tape that it makes.</summary>
    public const string Tape = "tape";
}
