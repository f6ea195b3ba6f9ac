namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>C# as people write it, against central differences of the method itself.</summary>
public sealed class ConstructTests
{
    private const string Types = """
        readonly record struct Vec(T X, T Y)
        {
            public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);
            public static Vec operator -(Vec a) => new(-a.X, -a.Y);
            public static Vec operator *(T s, Vec a) => new(s * a.X, s * a.Y);
            public static implicit operator Vec((T, T) pair) => new(pair.Item1, pair.Item2);
            public T Square => Dot(this);
            public T Dot(in Vec other) => X * other.X + Y * other.Y;
            public T this[int k] => k == 0 ? X : Y;
        }
        struct Tally
        {
            private T sum;
            public int Count = 1;
            public Tally() { }
            public Tally(T start) : this() => sum = start;
            public T Half { readonly get => sum / 2; set => sum = 2 * value; }
            public void Add(T v) { sum += v * v; Count++; }
            public readonly void Deconstruct(out T total, out int count) => (total, count) = (sum, Count);
        }
        record struct State(Vec Place, T Speed, bool IsOn);
        readonly struct Spring(T stiffness) { public T Energy(T stretch) => stiffness * stretch * stretch; }
        readonly ref struct Signal(ReadOnlySpan<T> samples) { readonly ReadOnlySpan<T> all = samples; public T Last => all[^1]; }
        interface ILoss { T Of(T r); }
        sealed class Cubic : ILoss { public T Gain { get; set; } = 2; public T Of(T r) => Gain * r * r * r; }
        readonly struct Quartic : ILoss { public T Of(T r) => r * r * r * r; }
        static class More
        {
            public static T Squared(this T v) => v * v;
            public static T Energy(this ReadOnlySpan<T> x) { T s = 0; foreach (T v in x) s += v.Squared(); return s; }
            public static int Twice(this int k) => 2 * k;
            public static N Softplus<N>(N v) where N : IFloatingPointIeee754<N> => N.Log(N.One + N.Exp(v)) * N.CreateChecked(0.5) + N.Pi * -v;
            public static N Power<N>(ReadOnlySpan<N> x) where N : INumber<N> { N p = N.Zero; foreach (N v in x) p += v > N.Zero ? v * p + v : N.Abs(v); return p; }
            public static N Add<N>(N a, N b) where N : IAdditionOperators<N, N, N> => a + b;
            public static T Apply<L>(L loss, T r) where L : ILoss => loss.Of(r);
            public static void Swap<V>(ref V a, ref V b) => (a, b) = (b, a);
        }
        """;

    private const string Members = """
        public T[] W = [1, -2, 0.5f, 3, 1.5f, -1, 2, 0.25f];
        public List<(T Weight, int Index)> Pairs = [(2, 0), (-1, 3)];
        public Dictionary<int, T> Table = new() { [0] = 2, [2] = -3 };
        public HashSet<int> Chosen = [1, 3];
        public Vec Goal { get; } = new(1, 2);
        public Vec[] Corners = [new(1, 0), new(0.5f, 2)];
        public object Setting = 2;
        public DayOfWeek Day = DayOfWeek.Monday;
        IEnumerable<T> Gains() { yield return 2; yield return -1; }
        static void Step(ref T p, ref T v, in T u) { p += v / 2; v += u - T.Sin(p); }
        static bool TryRoot(T v, out T root) { root = 0; if (v < 0) return false; root = T.Sqrt(v); return true; }
        static (T Sum, T Product) Both(T a, T b) => (a + b, a * b);
        static void Rotate(ReadOnlySpan<T> from, Span<T> to) { for (int j = 0; j < to.Length; j++) to[j] = from[j] * from[(j + 1) % to.Length]; }
        static T[] Doubled(ReadOnlySpan<T> x) { var y = new T[x.Length]; for (int j = 0; j < y.Length; j++) y[j] = 2 * x[j]; return y; }
        static T Total(params T[] parts) { T s = 0; foreach (T part in parts) s += part * part; return s; }
        static T Halving(T[] c, int k) => k == c.Length ? 0 : c[k] + Halving(c, k + 1) / 2;
        public virtual T Pick((T A, T B) pair) => pair.B;
        static T Ends(IReadOnlyList<T> v) => v[0] * v[v.Count - 1];
        static T Ramp(int n) { Span<T> y = stackalloc T[n]; y.Fill(2); y[0] = 5; return y[0] + y[^1]; }
        """;

    private static readonly double[][] Points = [[0.3, -0.7, 1.1, 0.45], [1.3, 0.25, -0.4, 0.9], [0.6, 0.8, 0.15, 1.7]];

    [Theory]
    [InlineData("T p = 0, s = 0; for (int t = 0; t < x.Length; t++) { p = 0.9f * p + x[t]; s += p * p; } return s;")]
    [InlineData("T stock = 1, cost = 0; for (int t = 0; t < 4; t++) { stock = T.Max(0, stock + x[t] - W[t]); cost += stock * stock; } return cost;")]
    [InlineData("T p = 0; for (int k = W.Length - 1; k >= 0; k--) p = p * x[0] + W[k] * x[k % 4]; return p;")]
    [InlineData("T prev = 0, s = 0; foreach (T v in x) { s += (v - prev) * (v - prev); prev = v; } return s;")]
    [InlineData("T p = 1; foreach (T v in x) p *= v; return p;")]
    [InlineData("T s = 0; foreach (T v in x) s = v - s; return s * s;")]
    [InlineData("T s = 0; foreach (T v in x) s += s + v; return s;")]
    [InlineData("T s = 0, t = 0; foreach (T v in x) { s += v; t += s * s; } return t;")]
    [InlineData("T a = x[0], b = x[1], c = 1; for (int k = 0; k < 5; k++) (a, b, c) = (b, c, a); return a + 2 * b * b + 3 * c * a;")]
    [InlineData("T a = 1, b = 0; foreach (T v in x) { T old = a; a = b * v + a; b = old; } return a * b;")]
    [InlineData("T s = 0; foreach (var row in Rows) { T p = 1; for (int j = 0; j < 4; j++) p = T.Sin(p + (T)row[j] * x[j]); s += p * p; } return s;")]
    [InlineData("T p = 1; for (int i = 0; i < 3; i++) for (int j = i; j < 4; j += 2) { if (x[j] < 0) continue; p = T.Cos(p * x[j]); if (p > 0.95f) break; } return p;")]
    [InlineData("T r = 2 + x[0]; while (T.Abs(r * r - 2 - x[1]) > 0.01f) r = (r + (2 + x[1]) / r) / 2; return r;")]
    [InlineData("T s = 0; foreach (T v in x) { if (v < 0) s = 0; s += v * v; } return s;")]
    [InlineData("T p = 1; foreach (T v in x) { for (long k = 0; k < 2; k++) { p *= v + k; if (p < 0) return p * p; } } return p;")]
    public void Recurrences(string body) => AssertAgrees(body);

    [Theory]
    [InlineData("var y = new T[4]; for (int j = 0; j < 4; j++) y[j] = x[j] * W[j]; T s = 0; foreach (T v in y) s += v * v; return s;")]
    [InlineData("Span<T> y = stackalloc T[x.Length + 1]; y[0] = 1; for (int j = 0; j < x.Length; j++) y[j + 1] = y[j] * x[j] + 1; return y[^1] * y[2];")]
    [InlineData("Span<T> y = stackalloc T[] { x[0], 2, x[1] * x[2] }; y[0] *= y[2]; y[1] += y[0]; y[0] = 3; return y[0] * y[1];")]
    [InlineData("ReadOnlySpan<T> y = stackalloc[] { x[0], x[1] }; return y[0] * y[1];")]
    [InlineData("Span<T> y = x.Length <= 16 ? stackalloc T[x.Length] : new T[x.Length]; x.CopyTo(y); y[1] *= y[0]; return y[1] * y[3];")]
    [InlineData("T[] a = x.ToArray(), b = new T[4]; for (int t = 0; t < 3; t++) { Rotate(a, b); (a, b) = (b, a); } return a[0] + b[1];")]
    [InlineData("T[] a = Doubled(x); for (int t = 0; t < 2; t++) { var next = new T[4]; Rotate(a, next); a = next; } return Ends(a) / 9;")]
    [InlineData("Span<T> y = stackalloc T[3]; y.Clear(); T s = 0; foreach (T v in x) { y[..^1].CopyTo(y[1..]); y[0] = v; s += y[0] * y[2] + y[1]; } return s;")]
    [InlineData("var m = new T[2, 3]; for (int i = 0; i < m.GetLength(0); i++) for (int j = 0; j < m.GetLength(1); j++) m[i, j] = x[i] * x[j]; T s = 0; foreach (T v in m) s += v; return s * m[1, 2];")]
    [InlineData("T[,] m = { { x[0], 1 }, { x[1], x[2] } }; return m[0, 0] * m[1, 1] - m[0, 1] * m[1, 0] + m.Length;")]
    [InlineData("T[] a = x.ToArray(), part = a[1..3], same = a; part[0] *= 2; same[2] *= a[0]; a.AsSpan(3).Fill(a[1]); return a[1] * a[2] * a[3] + part[0];")]
    [InlineData("var a = new T[6]; Array.Fill(a, x[0]); Array.Copy(x.ToArray(), 1, a, 2, 3); Array.Copy(W, a, 1); Array.Clear(a, 4, 1); return a[0] * a[1] * a[3] + a[4] + a[5];")]
    [InlineData("Span<int> order = stackalloc int[4]; Span<bool> used = stackalloc bool[4]; for (int j = 0; j < 4; j++) { order[j] = 3 - j; used[j] = x[j] > 0.5f; } T s = 0; foreach (int j in order) if (used[j]) s = s * 2 + x[j] * x[j]; return s;")]
    [InlineData("var w = new T[4]; T s = 0; for (int j = 0; j < 4; j++) { w[0] += j; s += w.Sum() * x[j] * x[j] + w[0] * x[0]; } return s;")]
    [InlineData("T[] w = [3, 1, 2, 0]; Array.Sort(w); var list = new List<T>(); T s = 0; for (int j = 0; j < 4; j++) { list.Add(w[j]); s += list.Count * list[^1] * x[j] * x[0]; } return s;")]
    [InlineData("T[] y = x.ToArray(); foreach (ref T v in y.AsSpan()) v *= x[0]; ref T last = ref y[^1]; last *= last; return y[3] + y[1] + Ramp(3) * x[2];")]
    [InlineData("var path = new State[5]; for (int t = 0; t < 4; t++) { path[t + 1].Speed = path[t].Speed + x[t]; path[t + 1].Place = path[t].Place + new Vec(path[t].Speed, x[t]); } return path[4].Place.Square;")]
    [InlineData("var part = x[0] > 0.5f ? x : x[1..]; T s = 0; while (!part.IsEmpty) { s += part[0] * part[^1]; part = part.Slice(1); } return s;")]
    public void Scratch(string body) => AssertAgrees(body);

    [Theory]
    [InlineData("T[] y = [x[0], 2, x[1] * x[2]]; ReadOnlySpan<T> c = [1, -2, 3]; T s = 0; for (int j = 0; j < 3; j++) s += c[j] * y[j] * y[j]; return s;")]
    [InlineData("Span<T> y = [1, .. x[1..], x[0], .. W]; return y[1] * y[4] * y[6] + y.Length;")]
    [InlineData("List<int> some = [0, 2]; int[] more = [.. some, 3]; T s = 0; foreach (int j in more) s += x[j] * x[j]; return s + Total(x[0], 2, x[1]) + Total();")]
    [InlineData("var (a, b) = (x[0], x[1] * 2); (T c, _) = Both(a, b); var t = Both(c, x[2]); t.Sum *= t.Product; return t.Item1;")]
    [InlineData("(T, (int, double)) nest = (x[0], (2, x[1])); var (a, (k, b)) = nest; return (T)(a * k * b);")]
    [InlineData("(T P, T V) s = (0, 1); foreach (T u in x) s = (s.P + s.V, s.V * u); return s.P * s.V;")]
    [InlineData("T s = 0; foreach (var (weight, j) in Pairs) s += weight * x[j] * x[j]; foreach (var (j, gain) in Table) s = s * x[j] + gain; return s;")]
    public void CollectionExpressionsAndTuples(string body) => AssertAgrees(body);

    [Theory]
    [InlineData("T s = 0; for (int j = 0; j < 4; j++) switch (j) { case 0: case 2: s += x[j] * x[j]; break; default: s *= x[j]; break; case 3: if (s > 1) continue; s -= x[j]; break; } return s;")]
    [InlineData("switch (x[0]) { case < 0.5f: return x[1] * x[1]; case var v when v > 1: T w = v * x[2]; return w; } return Day is DayOfWeek.Monday or DayOfWeek.Friday ? x[3] * x[0] : 0;")]
    [InlineData("int j = 0; T s = 0; do { if (x[j] < 0) continue; s += x[j] * x[j]; } while (++j < x.Length); return s;")]
    [InlineData("int j = 4; T s = 1; while (j-- > 0) s += x[j] * s; return s;")]
    [InlineData("return (x[0], x[1]) switch { ( > 1, _) => x[0] * x[2], (var a, < 0) => a * a, var (a, b) => a * b };")]
    [InlineData("return Setting is int k and > 1 && W is { Length: > 2 } w && new Vec(x[0], x[1]) is { X: > 0.5f, Y: var y } ? k * w[1] * y * y : x[2];")]
    [InlineData("int k = 0; T s = 0; for (int i = 0; i < 2; i++) foreach (T v in x) s += W[k++] * v * v; return s * x[--k % 4];")]
    [InlineData("T a = x[0], b; T c = a + (a = x[1]) * (b = a *= 2); a++; return a * b * c;")]
    [InlineData("T p = 0, v = 1; foreach (T u in x) Step(ref p, ref v, in u); More.Swap(ref p, ref v); return p * p + v;")]
    [InlineData("T p = x[0]; Step(ref p, ref p, in p); return p;")]
    [InlineData("T s = 0; foreach (T v in x) if (v < 1.2f && TryRoot(v, out T root)) s += root; return s;")]
    [InlineData("T s = 0; for (int j = 0; j < 4; j++) s += Table.TryGetValue(j, out var w) ? w * x[j] * s : x[j]; return s;")]
    [InlineData("T s = 0; void Add(T v) { s += v * s + v; } Add(x[0]); foreach (T v in x) Add(v); return s;")]
    public void ControlFlowAndReferences(string body) => AssertAgrees(body);

    [Theory]
    [InlineData("T s = 0; foreach (int j in Chosen) s += x[j] * x[j]; foreach (T g in Gains()) s = s * g + x[0]; return s;")]
    [InlineData("T s = 0; foreach (int j in Enumerable.Range(0, x.Length).Where(j => W[j] > 0).Reverse()) { s = s * x[j] + 1; if (j < 3) break; } return s;")]
    [InlineData("T s = 0; for (int j = 0; j < 4; j++) s += Pairs.Sum(pair => pair.Weight * j + (T)scale) * x[j] * x[j]; return s / W.Max();")]
    [InlineData("T gain = 3; Func<int, T> f = k => gain * (T)Sqrt(k.Twice()) + Goal.X; return f(2) * x[0] * x[1];")]
    [InlineData("var big = from w in W where w > 1 orderby w select w * 2; return big.First() * x[0] * x[0] + W.Select((w, k) => new { w, k }).Sum(a => a.w * a.k) * x[1];")]
    [InlineData("T[] c = [1, 2]; return W.Select(More.Squared).Sum(w => w * c[1] + $\"{T.Abs(w):F0}{nameof(W)}\".Length) * x[0] / 50 + new Cubic { Gain = 3 }.Of(x[1]);")]
    [InlineData("T p = (from tape in W from gradient in W select tape * gradient).Sum(x => x / 9); foreach (T v in x) p = T.Sin(p * v); return p;")]
    [InlineData("T[] c = [1, 2, 3]; return Halving(c, 0) * x[0] * x[1] + Pick((1, 2)) * x[2];")]
    [InlineData("var dice = new Random(3); T s = 0; foreach (T v in x) s += (T)dice.NextDouble() * v * v; return s;")]
    [InlineData("var rows = new T[2][]; for (int i = 0; i < 2; i++) rows[i] = W[i..]; T s = 0; foreach (var row in rows) s = s * x[0] + row[1] * x[1]; return s;")]
    [InlineData("var e = Chosen.GetEnumerator(); T s = 0; while (e.MoveNext()) s += x[e.Current] * x[0]; return s;")]
    public void EnumerationsAndLambdas(string body) => AssertAgrees(body);

    [Theory]
    [InlineData("return T.LogP1(x[0]) * T.ExpM1(x[1]) + T.Hypot(x[1], x[2]) + T.Lerp(x[0], x[2], x[3]) + T.Exp2(x[3]) + T.Exp10(x[0] / 2);")]
    [InlineData("return More.Softplus(x[0]) * More.Power(x) + More.Softplus<T>(2) + More.Add(x[1], x[2]) * More.Add(1, 2);")]
    [InlineData("return More.Apply(new Cubic(), x[0]) + More.Apply(default(Quartic), x[1]) + More.Add((T)1, x[2]).Squared() + x[1..].Energy();")]
    [InlineData("return TensorPrimitives.Dot(x, W.AsSpan(0, 4)) * TensorPrimitives.Sum(x) + TensorPrimitives.Norm(x) + TensorPrimitives.SumOfSquares(x[1..]) + TensorPrimitives.Distance(x[..2], x[2..]);")]
    [InlineData("return TensorPrimitives.Max(x) * TensorPrimitives.Min(x) + TensorPrimitives.Product(x) + TensorPrimitives.SumOfMagnitudes(x) * TensorPrimitives.Average(x);")]
    [InlineData("Span<T> y = stackalloc T[4]; TensorPrimitives.Subtract(x, W.AsSpan(4), y); TensorPrimitives.Multiply(y, x[0], y); TensorPrimitives.Tanh(y, y); TensorPrimitives.MultiplyAdd(y, x, y, y); return TensorPrimitives.Sum<T>(y);")]
    [InlineData("Vec d = new Vec(x[0], x[1]) + -Goal; Vec e = (x[2], x[3]); e += 2 * d; var (a, b) = e with { Y = e[0] * e[1] }; return d.Square + a * b + Goal.Dot(e);")]
    [InlineData("Vec p = default; foreach (Vec corner in Corners) p = x[0] * (p + corner) + new Vec(x[1], p.X); return p.Square;")]
    [InlineData("var tally = new Tally(x[0]); foreach (T v in x) tally.Add(v); Tally copy = tally; copy.Half *= x[1]; var (total, count) = tally; return total / count + copy.Half;")]
    [InlineData("var s = new State { Speed = x[0], Place = new(1, x[1]) }; if (x[2] > 0) s.IsOn = true; s.Place = s.Speed * s.Place; return s.IsOn ? s.Place.Square : s.Speed;")]
    [InlineData("return new Spring(x[0]).Energy(x[1]) + new Signal(x).Last * x[2];")]
    public void LibrariesGenericsAndStructs(string body) => AssertAgrees(body);

    // With a tie that changes nothing, the same gradient comes from the method that takes limits.
    private static void AssertAgrees(string body)
    {
        string members = $"T F(ReadOnlySpan<T> x) {{ {body} }}\nT FTied(ReadOnlySpan<T> x) => F(x) + (x[0] > 0 + x[0] ? 1 : 0);\n{Members}";
        Derived wide = new(members, "double", Types), narrow = new(members, "float", Types);
        foreach (double[] x in Points)
        {
            double[] expected = wide.Differences(x);
            float[] rounded = [.. x.Select(value => (float)value)];
            foreach (string variant in new[] { "", "Tied" })
            {
                Assert.Equal(expected, wide.GradientAt(x, variant), (a, b) => Math.Abs(a - b) <= 1e-6 * (1 + Math.Abs(a)));
                Assert.Equal(expected, narrow.GradientAt(rounded, variant).Select(value => (double)value), (a, b) => Math.Abs(a - b) <= 1e-4 * (1 + Math.Abs(a)));
            }
        }
    }
}
