using System.Collections.Immutable;
using static System.FormattableString;

namespace Spingarn;

/// <summary>The names and limits of the saved form.</summary>
internal static class CertificateFormat
{
    public const string Name = "spingarn-certificate";
    public const int NewestVersion = 3;
    public const int MostTerms = 1 << 20;
    public const int MostNumbers = 1 << 24;

    /// <summary>A number takes at most 36 bytes with its indentation and a term 260 more, so every saved file is within this.</summary>
    public const int MostBytes = 1 << 30;

    /// <summary>In the order of <see cref="CertificateKind"/>.</summary>
    public static readonly ImmutableArray<string> Kinds = ["optimality", "infeasibility", "unboundedness"];

    /// <summary>Indexed by <see cref="PrecisionOf"/>.</summary>
    public static readonly ImmutableArray<string> Precisions = ["double", "single"];

    /// <summary>Whether each term has a length of its own, and steps.</summary>
    public static bool HasTermLengths(int version) => version >= 2;

    /// <summary>Whether each term lists the coordinates of its subgradient.</summary>
    public static bool HasCoordinates(int version) => version >= 3;

    public static int PrecisionOf(Certificate certificate) => certificate.IsSinglePrecision ? 1 : 0;

    /// <summary>The claimed figures, in the order of the file and of its checksum.</summary>
    public static (string Name, double Value)[] Figures(Certificate c) =>
        [(Field.Objective, c.Objective), (Field.Stationarity, c.Stationarity), (Field.Consensus, c.Consensus), (Field.Epsilon, c.Epsilon), (Field.Rounding, c.Rounding)];

    /// <summary>The vectors, in the order of the file and of its checksum.</summary>
    public static (string Name, ImmutableArray<double> Values)[] Vectors(Certificate c) =>
        [(Field.BasePoint, c.BasePoint), (Field.Direction, c.Direction), (Field.Solution, c.Solution), (Field.Steps, c.Steps)];

    /// <inheritdoc cref="Vectors(Certificate)"/>
    public static (string Name, ImmutableArray<double> Values)[] Vectors(TermCertificate term, int version)
    {
        (string, ImmutableArray<double>)[] vectors = [(Field.Point, term.Point), (Field.Subgradient, term.Subgradient), (Field.ProxSubgradient, term.ProxSubgradient)];
        return HasCoordinates(version) ? [.. vectors, (Field.Steps, term.Steps), (Field.Coordinates, term.Coordinates.IsDefault ? [] : ImmutableArray.CreateRange(term.Coordinates, j => (double)j))]
            : HasTermLengths(version) ? [.. vectors, (Field.Steps, term.Steps)]
            : vectors;
    }

    /// <summary>What the names of a term's fields start with in a message.</summary>
    public static string TermPrefix(int index) => Invariant($"{Field.Terms}[{index}].");

    public static InvalidDataException Refusal(string fault, Exception? cause = null) => new($"The certificate cannot be loaded: {fault}", cause);

    /// <summary>The JSON property names.</summary>
    public static class Field
    {
        public const string Format = "format";
        public const string Version = "version";
        public const string Kind = "kind";
        public const string Precision = "precision";
        public const string Dimension = "dimension";
        public const string TermCount = "termCount";
        public const string Objective = "objective";
        public const string Stationarity = "stationarity";
        public const string Consensus = "consensus";
        public const string Epsilon = "epsilon";
        public const string Rounding = "rounding";
        public const string BasePoint = "basePoint";
        public const string Direction = "direction";
        public const string Solution = "solution";
        public const string Steps = "steps";
        public const string Terms = "terms";
        public const string Length = "length";
        public const string Coordinates = "coordinates";
        public const string Point = "point";
        public const string Subgradient = "subgradient";
        public const string ProxSubgradient = "proxSubgradient";
        public const string Checksum = "checksum";
    }
}
