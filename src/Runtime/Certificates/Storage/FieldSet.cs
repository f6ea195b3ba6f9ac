using System.Collections.Immutable;
using static Spingarn.CertificateFormat;

namespace Spingarn;

/// <summary>Sees to it that a JSON object has each of its fields exactly once, and no others.</summary>
internal sealed class FieldSet(ImmutableArray<string> names, string prefix = "")
{
    private readonly bool[] seen = new bool[names.Length];

    public static InvalidDataException Missing(string name) => Refusal($"the field {name} is missing.");

    /// <summary>Ticks a field off, and returns what messages call it.</summary>
    public string Take(string name)
    {
        int index = names.IndexOf(name);
        if (index < 0 || seen[index])
        {
            throw Refusal(index < 0 ? $"the field {JsonCursor.Quote(prefix + name)} is unknown." : $"the field {prefix}{name} appears twice.");
        }

        seen[index] = true;
        return prefix + name;
    }

    public void RequireComplete()
    {
        int index = Array.IndexOf(seen, false);
        if (index >= 0)
        {
            throw Missing(prefix + names[index]);
        }
    }
}
