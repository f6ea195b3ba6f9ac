namespace Spingarn;

/// <summary>A function whose kernel generated code inlines, but which may not be able to use it in a given solve.</summary>
internal interface IInlineWhenFitting
{
    bool Fits(int dimension);
}
