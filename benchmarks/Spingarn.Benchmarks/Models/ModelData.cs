using System.Text.Json;

namespace Spingarn.Benchmarks.Models;

/// <summary>A model's file: its numbers by name, and an optimum for each tick, which is null if the tick is infeasible.</summary>
internal sealed class ModelData(JsonElement file)
{
    public double?[] Optima => Read<double?[]>("optima");

    public int Count(string name) => Read<int>(name);

    public double Number(string name) => Read<double>(name);

    public double Number(string name, int index) => Read<double>(name, index);

    public double[] Vector(string name, int? index = null) => Read<double[]>(name, index);

    public double[][] Matrix(string name, int? index = null) => Read<double[][]>(name, index);

    private TValue Read<TValue>(string name, int? index = null)
    {
        if (!file.TryGetProperty(name, out JsonElement field))
        {
            throw new InvalidDataException($"The field {name} is missing.");
        }

        return (index is int i ? field[i] : field).Deserialize<TValue>() ?? throw new InvalidDataException($"The field {name} is null.");
    }
}
