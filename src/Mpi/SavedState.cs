using System.Text.Json;

namespace Spingarn.Mpi;

/// <summary>The file that a solve resumes from. It is only a start: no status or certificate rests on it.</summary>
/// <param name="Solution">The x that the solve returned.</param>
/// <param name="Step">The plain method's λ, or zero.</param>
/// <param name="Iterates">The plain method's x and then each y_i, in the order of the ranks; or none.</param>
internal sealed record SavedState(double[] Solution, double Step, double[][] Iterates)
{
    private const string Format = "spingarn-mpi-state";
    private const int Version = 1;

    public static SavedState Load<T>(string path, int dimension)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using FileStream stream = File.OpenRead(path);
        try
        {
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement root = document.RootElement;
            if (root.GetProperty("format").GetString() != Format)
            {
                throw new InvalidDataException($"{path} is not a saved state: its format is not {Format}.");
            }

            int version = root.GetProperty("version").GetInt32();
            return version == Version
                ? new(Vector(root.GetProperty("solution")), Number(root.GetProperty("step")), [.. root.GetProperty("iterates").EnumerateArray().Select(Vector)])
                : throw new InvalidDataException(Invariant($"{path} has version {version}, and this Spingarn.Mpi reads version {Version}."));
        }
        catch (Exception exception) when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException($"{path} is not a saved state, or is damaged: {exception.Message}", exception);
        }

        double Number(JsonElement element) => T.IsFinite(Scalar.From<T>(element.GetDouble())) ? element.GetDouble()
            : throw new InvalidDataException($"{path} holds {element}, which is too large for {typeof(T).Name}.");

        double[] Vector(JsonElement element) => element.GetArrayLength() == dimension ? [.. element.EnumerateArray().Select(Number)]
            : throw new InvalidDataException(Invariant($"{path} has dimension {element.GetArrayLength()}, but the problem has dimension {dimension}."));
    }

    public void Save(string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new Utf8JsonWriter(stream);
        writer.WriteStartObject();
        writer.WriteString("format", Format);
        writer.WriteNumber("version", Version);
        writer.WritePropertyName("solution");
        Write(writer, Solution);
        writer.WriteNumber("step", Step);
        writer.WriteStartArray("iterates");
        foreach (double[] row in Iterates)
        {
            Write(writer, row);
            writer.Flush();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    });

    private static void Write(Utf8JsonWriter writer, double[] vector)
    {
        writer.WriteStartArray();
        Array.ForEach(vector, writer.WriteNumberValue);
        writer.WriteEndArray();
    }
}
