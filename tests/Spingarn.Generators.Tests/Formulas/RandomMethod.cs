namespace Spingarn.Generators.Tests.Formulas;

/// <summary>
/// Writes random methods on a whole vector of four: loops, recurrences, scratch, tuples, helpers and structs, in any mix.
/// Like those of <see cref="RandomFormula"/>, they compile on numbers and on dual numbers.
/// </summary>
internal sealed class RandomMethod(int seed)
{
    /// <summary>What the methods use.</summary>
    public const string Members = """
        protected static readonly R[] W = Judge.Weights;
        protected static readonly System.Collections.Generic.SortedSet<int> Chosen = [0, 2, 3];
        protected record struct Vec(T X, T Y)
        {
            public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);
            public static Vec operator *(T s, Vec a) => new(M.Sin(s) * a.X, s * a.Y);
            public readonly T Dot(in Vec other) => X * other.X + Y * other.Y;
            public void Turn(T by) { if (by > X) (X, Y) = (Y, -X); else Y -= by; }
        }
        protected static void Advance(ref T p, ref T v, in T u) { p += v * (R)0.5; v = M.Tanh(v) - u; }
        protected static bool TryShrink(T v, out T shrunk) { shrunk = v * (R)0.5; if (v < (R)0.1) return false; shrunk = M.Sqrt(v); return true; }
        protected static (T Sum, T Product) Both(T a, T b) => (a + b, M.Atan(a * b));
        protected static T Horner(System.ReadOnlySpan<T> c, T at) { T p = (R)0; foreach (T k in c) p = p * M.Sin(at) + k; return p; }
        protected static T Total(System.ReadOnlySpan<T> v) { T s = (R)0; for (int j = 0; j < v.Length; j++) s += W[j + 1] * v[j]; return s; }
        protected static T First(System.ReadOnlySpan<T> v, T above) { foreach (T e in v) if (e > above) return e; return -above; }
        protected static void Blur(System.Span<T> v) { for (int j = 1; j < v.Length; j++) v[j] = (v[j] + v[j - 1]) * (R)0.5; }
        protected static void Swap<V>(ref V a, ref V b) => (a, b) = (b, a);
        """;

    private const string Opening = """
        T a = x[0], b = (R)0.3, c = x[1] * x[2], sum = (R)0; int k = 0; (T P, T Q) pair = (x[3], (R)1); var v = new Vec((R)1, (R)0.5);
        System.Span<T> y = stackalloc T[4]; T[] z = [x[1], (R)2, (R)(-1), (R)0.25], w = new T[4]; var path = new Vec[4];
        void Gather(T more) { sum += more; }
        """;

    private readonly Random random = new(seed);

    // One method in four keeps to sums, which are reversed without a tape.
    private readonly bool onlySums = seed / 2 % 4 == 0;
    private int locals;

    public string Body()
    {
        string statements = string.Concat(Enumerable.Range(0, 2 + random.Next(3)).Select(_ => Statement(3, new([], ["a", "b", "c"], IsInLoop: false))));
        return $"{Opening} {statements} return M.Sin(a) + b * M.Tanh(c) + M.Atan(sum) + pair.P * pair.Q + v.Dot(path[2] + v) + Total(y) + z[1] * w[2] + z[3];";
    }

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Block(int depth, Scope scope)
    {
        string name = $"t{locals++}";
        string declaration = $"T {name} = {Real(1, scope)};";
        Scope inner = scope with { Reals = [.. scope.Reals, name] };
        return $"{{ {declaration} {Statement(depth, inner)} {Statement(depth - 1, inner)} {Pick("", $"sum += M.Sin({name});")} }} ";
    }

    private string Statement(int depth, Scope scope) => random.Next(depth > 0 ? 10 : 5) switch
    {
        < 4 => onlySums ? $"{Pick("sum", scope.Reals[^1] is ['t', ..] own ? own : "sum")} {Pick("+=", "-=")} {Real(2, scope)}; " : Change(scope),
        4 => $"if ({Condition(scope)}) {(scope.IsInLoop ? Pick("continue", "break", "continue", "break", "return sum") : $"return {Real(2, scope)}")}; ",
        5 => $"if ({Condition(scope)}) {Block(depth - 1, scope)} {Pick("", $"else {Block(0, scope)}")}",
        6 => $"switch ({Index(scope)}) {{ case 0: {Block(0, scope)} break; case > 1 when {Condition(scope)}: {Block(depth - 1, scope)} break; "
            + $"default: {Statement(0, scope)} break; }} ",
        _ => Loop(depth, scope),
    };

    private string Loop(int depth, Scope scope)
    {
        string j = $"j{locals++}";
        Scope counted = scope with { Indices = [.. scope.Indices, j], IsInLoop = true };
        return random.Next(7) switch
        {
            0 or 1 => $"for (int {j} = {Pick(["0", "1", .. scope.Indices])}; {j} < x.Length; {j}{Pick("++", "++", " += 2")}) {Block(depth - 1, counted)}",
            2 => $"for (int {j} = 2; {j} >= 0; {j}--) {Block(depth - 1, counted)}",
            3 => $"foreach (int {j} in Chosen) {Block(depth - 1, counted)}",
            4 => $"{{ int {j} = 3; while ({j}-- > 1) {Block(depth - 1, counted)} }} ",
            5 => $"{{ int {j} = 0; do {Block(depth - 1, counted)} while (++{j} < 3 && {Condition(scope)}); }} ",
            _ => $"foreach (T {j} in {Span()}) {Block(depth - 1, scope with { Reals = [j, .. scope.Reals], IsInLoop = true })}",
        };
    }

    private string Change(Scope scope) => random.Next(16) switch
    {
        < 3 => $"{Target(scope)} {Pick("=", "+=", "-=")} {Real(2, scope)}; ",
        3 => $"{Target(scope)} *= M.Sin({Real(1, scope)}); ",
        4 => Recur($"(R)0.9 * # + {Real(1, scope)}"),
        5 => Recur($"M.{Pick("Max", "Min")}(#, {Real(1, scope)})"),
        6 => $"({Target(scope)}, {Target(scope)}) = {Pick($"({Real(0, scope)}, {Real(1, scope)})", "pair", "v", $"Both({Real(0, scope)}, b)")}; ",
        7 => $"pair = {Pick("(pair.Q, pair.P)", $"Both(pair.P, {Real(1, scope)})")}; ",
        8 => $"{Pick("v", $"path[{Index(scope)}]")} {Pick("=", "+=")} {Vector(scope)}; ",
        9 => $"{Pick("v", $"path[{Index(scope)}]")}.Turn({Real(1, scope)}); ",
        10 => $"Advance(ref {Variable(scope)}, ref {Variable(scope)}, in {Variable(scope)}); ",
        11 => $"if (TryShrink({Real(1, scope)}, out {Variable(scope)})) k++; ",
        12 => Pick("(z, w) = (w, z); ", "Swap(ref z, ref w); ", "w = z; ", "z = new T[4]; ", "w = x.ToArray(); "),
        13 => Pick("Blur(y); ", "Blur(z); ", "y[..3].CopyTo(y[1..]); ", "x.CopyTo(y); ", "y.CopyTo(w); ", $"y[2..].Fill({Real(0, scope)}); "),
        14 => $"Gather({Real(1, scope)}); ",
        _ => $"Swap(ref {Variable(scope)}, ref {Variable(scope)}); ",
    };

    private string Recur(string update) => $"# = {update}; ".Replace("#", Pick("a", "b", "c"), StringComparison.Ordinal);

    private string Index(Scope scope) => Pick(["0", "2", "3", "k % 4", .. scope.Indices, .. scope.Indices, .. scope.Indices.Select(j => $"(3 - {j})")]);

    private string Span() => onlySums ? Pick("x", "x[1..]") : Pick("x", "x[1..]", "y", "y[..^1]", "z", "w");

    private string Variable(Scope scope) => Pick("a", "b", "c", "pair.P", $"y[{Index(scope)}]", $"z[{Index(scope)}]", $"w[{Index(scope)}]");

    private string Target(Scope scope) => random.Next(5) == 0 ? Pick("v.X", "pair.Q", $"path[{Index(scope)}].Y", "y[k++ % 4]") : Variable(scope);

    private string Vector(Scope scope) =>
        Pick($"new Vec({Real(1, scope)}, {Real(0, scope)})", $"{Real(0, scope)} * v", $"path[{Index(scope)}]", $"(v with {{ Y = {Real(1, scope)} }})");

    private string Condition(Scope scope) => random.Next(4) switch
    {
        0 => $"{Index(scope)} is 1 or 2",
        _ => $"{Real(1, scope)} {Pick("<", ">=")} {Pick("(R)0.21", "(R)(-0.4)", "x[3] + (R)0.13")}",
    };

    private string Real(int depth, Scope scope) => random.Next(depth > 0 ? 12 : 4) switch
    {
        0 => $"x[{Index(scope)}]",
        1 => Pick(scope.Reals),
        2 => onlySums ? $"x[{Index(scope)}]" : Pick(Target(scope), Target(scope), "sum"),
        3 => $"(T)W[{Pick($"{Index(scope)} + 1", "k++ % 30 + 1")}]",
        < 8 => $"({Real(depth - 1, scope)} {Pick("+", "-", "*")} {Real(depth - 1, scope)})",
        8 => $"M.{Pick("Sin", "Tanh", "Atan")}({Real(depth - 1, scope)})",
        9 => $"({Real(0, scope)} / M.Sqrt((R)1 + M.Pow({Real(depth - 1, scope)}, (R)2)))",
        10 => $"({Real(0, scope)} > (R)0.17 ? {Real(depth - 1, scope)} : {Real(0, scope)})",
        _ => onlySums ? $"Total({Span()})" : Helper(scope),
    };

    private string Helper(Scope scope) => random.Next(4) switch
    {
        0 => $"Total({Span()})",
        1 => $"v.Dot(path[{Index(scope)}])",
        _ => $"{Pick("Horner", "First")}({Span()}, {Real(0, scope)})",
    };

    /// <summary>The indices from 0 to 3 and the reals that are in scope.</summary>
    private sealed record Scope(string[] Indices, string[] Reals, bool IsInLoop);
}
