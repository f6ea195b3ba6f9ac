using System.Text.Json;

namespace Spingarn.Benchmarks.QuadraticPrograms;

/// <summary>A command line of the form <c>folder [--option value]…</c>, where the folder holds one JSON file a problem.</summary>
internal sealed class Arguments
{
    private readonly string[] files;
    private readonly Dictionary<string, string> options = [];

    private Arguments(string[] files) => this.files = files;

    public string? this[string option] => options.GetValueOrDefault(option);

    /// <summary>Returns null after saying what is wrong.</summary>
    public static Arguments? Parse(string[] args, string usage, params string[] known)
    {
        if (args.Length % 2 == 0)
        {
            return Refuse(args.Length == 0 ? "The folder is missing." : "Give one folder, and a value for each option.");
        }

        if (!Directory.Exists(args[0]) || Directory.GetFiles(args[0], "*.json") is not [_, ..] files)
        {
            return Refuse($"{args[0]} is not a folder with JSON files.");
        }

        var arguments = new Arguments([.. files.Order(StringComparer.Ordinal)]);
        foreach (string[] pair in args[1..].Chunk(2))
        {
            if (!known.Contains(pair[0]) || !arguments.options.TryAdd(pair[0], pair[1]))
            {
                return Refuse($"{pair[0]} is unknown or given twice.");
            }
        }

        return arguments;

        Arguments? Refuse(string reason)
        {
            Console.Error.WriteLine($"{reason}\nUsage: {usage}");
            return null;
        }
    }

    public IEnumerable<(string Name, T Content)> Read<T>() => files.Select(file => (
        Path.GetFileNameWithoutExtension(file),
        JsonSerializer.Deserialize<T>(File.ReadAllBytes(file), JsonSerializerOptions.Web) ?? throw new InvalidDataException($"{file} holds no problem.")));
}
