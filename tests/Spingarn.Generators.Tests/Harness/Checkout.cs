using System.Reflection;

namespace Spingarn.Generators.Tests.Harness;

/// <summary>Where the tests were built from.</summary>
internal static class Checkout
{
    public static string Root => Metadata("RepositoryRoot");

    public static string Read(string path) => File.ReadAllText(Path.Combine(Root, path));

    /// <summary>Reads a file of this project.</summary>
    public static string ReadInput(string path) => Read(Path.Combine("tests", "Spingarn.Generators.Tests", path));

    /// <summary>Reads an <c>AssemblyMetadata</c> item of the project file.</summary>
    public static string Metadata(string key) => typeof(Checkout).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == key).Value!;
}
