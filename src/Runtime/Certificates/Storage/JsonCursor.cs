using System.Collections.Immutable;
using System.Text.Json;
using static System.FormattableString;
using static Spingarn.CertificateFormat;

namespace Spingarn;

/// <summary>Reads JSON values of an expected type, and refuses anything else by the name of its field.</summary>
internal ref struct JsonCursor(ReadOnlySpan<byte> utf8)
{
    private const int MostQuoted = 40;

    // Told that more may follow, the reader stops at a premature end instead of calling it bad syntax.
    private Utf8JsonReader reader = new(utf8, isFinalBlock: false, state: default);

    /// <summary>Text from the file, cut to a length that suits a message.</summary>
    public static string Quote(string text) =>
        $"\"{JsonEncodedText.Encode(string.Concat(text.EnumerateRunes().Take(MostQuoted)))}{(text.Length > MostQuoted ? "…" : "")}\"";

    /// <summary>Moves to the next token, and returns its type.</summary>
    public JsonTokenType Next() => reader.Read() ? reader.TokenType : throw Truncated();

    /// <summary>Moves to the value of the object's next field and returns its name, or null at the object's end.</summary>
    public string? NextField()
    {
        if (Next() == JsonTokenType.EndObject)
        {
            return null;
        }

        string name = CurrentText();
        Next();
        return name;
    }

    public void Skip()
    {
        if (!reader.TrySkip())
        {
            throw Truncated();
        }
    }

    /// <summary>After the outermost value, the reader itself objects to anything but white space.</summary>
    public void Finish() => reader.Read();

    public readonly void Expect(JsonTokenType type, string name, string description)
    {
        if (reader.TokenType != type)
        {
            throw Refusal($"{name} is not {description}.");
        }
    }

    public string Text(string name)
    {
        Expect(JsonTokenType.String, name, "a string");
        return CurrentText();
    }

    /// <summary>The index of a string among those that are allowed.</summary>
    public int Choice(string name, ImmutableArray<string> choices)
    {
        string text = Text(name);
        int index = choices.IndexOf(text);
        return index >= 0 ? index : throw Refusal($"{name} is {Quote(text)}, and not one of {string.Join(", ", choices)}.");
    }

    /// <summary>A whole number, also as tools that know only doubles write it. A huge one saturates.</summary>
    public long Count(string name) => TryFinite(out double value) && value >= 0 && double.IsInteger(value)
        ? long.CreateSaturating(value) : throw Refusal($"{name} is not a whole number of zero or more.");

    public double Number(string name) => TryNumber(out double value) ? value : throw NotANumber(name);

    /// <summary>Memory grows with the entries that are there, and never with a size that is only declared.</summary>
    public ImmutableArray<double> Vector(string name, (int Count, string Name) size)
    {
        Expect(JsonTokenType.StartArray, name, "an array");
        ImmutableArray<double>.Builder values = ImmutableArray.CreateBuilder<double>();
        while (Next() != JsonTokenType.EndArray)
        {
            if (values.Count == size.Count)
            {
                throw Refusal(Invariant($"{name} has more entries than {size.Name}, {size.Count}."));
            }

            values.Add(TryNumber(out double value) ? value : throw NotANumber(Invariant($"{name}[{values.Count}]")));
        }

        return values.DrainToImmutable();
    }

    private static InvalidDataException NotANumber(string name) => Refusal($"{name} is not a number that a double holds.");

    private readonly InvalidDataException Truncated() => Refusal(reader.TokenType == JsonTokenType.None ? "it is empty, or holds no JSON object." : "it is truncated.");

    private bool TryNumber(out double value) => reader.TokenType == JsonTokenType.String ? SpecialNumber.TryParse(CurrentText(), out value) : TryFinite(out value);

    private bool TryFinite(out double value)
    {
        value = 0;
        return reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out value) && double.IsFinite(value);
    }

    private string CurrentText()
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException error)
        {
            throw Refusal("it has a string that is not valid Unicode.", error);
        }
    }
}
