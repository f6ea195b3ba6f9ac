using System.ComponentModel;
using System.Reflection;

namespace Spingarn.Generators.Tests.Architecture;

/// <summary>What a user of the package sees.</summary>
public sealed class SurfaceTests
{
    private static readonly Type[] Types = [.. typeof(Solver<>).Assembly.GetExportedTypes().Where(type => !type.IsNested)];

    [Fact]
    public void OneUsingReachesAllThatIsShown() => Assert.All(Types, type => Assert.Equal(IsHidden(type) ? "Spingarn.CompilerServices" : "Spingarn", type.Namespace));

    [Fact]
    public void PlumbingIsPublicOnlyIfGeneratedCodeNeedsIt()
    {
        string generator = string.Concat(Directory.GetFiles(Path.Combine(Checkout.Root, "src", "Generators"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText));
        Type[] plumbing = [.. Types.Where(IsHidden)];

        // The generator names none of these in full: it puts their names together, or leaves their types to inference.
        string[] unnamed = ["AffineKernel", "FormulaKernel", "ProxFormula", "SmoothFormula"];
        Assert.NotEmpty(plumbing);
        Assert.All(plumbing.Select(type => type.Name.Split('`')[0]).Except(unnamed), name => Assert.Contains(name, generator, StringComparison.Ordinal));
    }

    private static bool IsHidden(Type type) => type.GetCustomAttribute<EditorBrowsableAttribute>()?.State == EditorBrowsableState.Never;
}
