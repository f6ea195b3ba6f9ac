using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text;

namespace Spingarn.Package.Tests.Harness;

/// <summary>What the symbols embedded in an assembly say about its build.</summary>
internal sealed record Symbols(bool IsReproducible, Version Compiler, IReadOnlyList<(string Path, bool IsEmbedded)> Sources)
{
    // Kinds of custom debug information in the Portable PDB format.
    private static readonly Guid EmbeddedSource = new("0E8A571B-6926-466E-B4AD-8AB04611F5FE");
    private static readonly Guid CompilationOptions = new("B5FEEC05-8CD0-4A83-96DA-466284BB4BD8");

    public static Symbols Read(byte[] assembly)
    {
        using var image = new PEReader(ImmutableArray.Create(assembly));
        ImmutableArray<DebugDirectoryEntry> entries = image.ReadDebugDirectory();
        using MetadataReaderProvider provider = image.ReadEmbeddedPortablePdbDebugDirectoryData(
            Assert.Single(entries, entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb));
        MetadataReader reader = provider.GetMetadataReader();

        // Names and values in turn, each ended by a zero.
        string[] options = Encoding.UTF8.GetString(Find(EntityHandle.ModuleDefinition, CompilationOptions).Single()).Split('\0');
        return new(
            entries.Any(entry => entry.Type == DebugDirectoryEntryType.Reproducible),
            Version.Parse(options[Array.IndexOf(options, "compiler-version") + 1].Split('-', '+')[0]),
            [.. reader.Documents.Select(source => (reader.GetString(reader.GetDocument(source).Name), Find(source, EmbeddedSource).Any()))]);

        IEnumerable<byte[]> Find(EntityHandle owner, Guid kind) => reader.GetCustomDebugInformation(owner)
            .Select(reader.GetCustomDebugInformation)
            .Where(information => reader.GetGuid(information.Kind) == kind)
            .Select(information => reader.GetBlobBytes(information.Value));
    }
}
