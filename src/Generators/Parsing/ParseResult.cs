using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;

namespace Spingarn.Generators.Parsing;

/// <summary>A problem, unless something is wrong with it, and what there is to say about it.</summary>
internal sealed record ParseResult(ProblemModel? Problem, EquatableArray<Finding> Findings);
