namespace Spingarn.Generators.Tests.Formulas;

/// <summary>The program of the differential test: each formula as a problem and on dual numbers, and what compares them.</summary>
internal static class DifferentialSources
{
    private const string Shared = """
        protected static readonly R[] W = Judge.Weights;
        protected R Delta { get; } = (R)0.75;
        protected int K = 7;
        protected bool Flag = true;
        protected static T Square(T a) => a * a;
        protected T Huber(T a, int i) { T r = M.Abs(a - W[i]); if (r <= Delta) return r * r / 2; return Delta * (r - Delta / 2); }
        """;

    public static string Problems(bool isDouble, IEnumerable<(int Seed, string Body, bool IsExact)> formulas) => $$"""
        {{Aliases(isDouble, isDouble ? "System.Double" : "System.Single", isDouble ? "System.Math" : "System.MathF")}}
        class Base { {{Shared}} }
        {{string.Concat(formulas.Select(f => $$"""
            [Spingarn.Problem] sealed partial class P{{f.Seed}} : Base
            {
                [Spingarn.Smooth] T F(T x, int i) { {{f.Body}} }
                public void Check() => Judge.Compare({{f.Seed}}, {{(f.IsExact ? "true" : "false")}}, F, DerivedFGradient, new D{{f.Seed}}().F, CaptureFValue(), CaptureFGradient());
            }
            """))}}
        sealed class All { public All(System.Collections.Generic.List<string> faults, int[] counts) { (Judge.Faults, Judge.Counts) = (faults, counts); {{string.Concat(formulas.Select(f => $"new P{f.Seed}().Check(); "))}} } }
        """;

    public static string Duals(bool isDouble, IEnumerable<(int Seed, string Body, bool IsExact)> formulas) => $$"""
        {{Aliases(isDouble, "Dual", "Dual")}}
        class DualBase { {{Shared}} }
        {{string.Concat(formulas.Select(f => $"sealed class D{f.Seed} : DualBase {{ public T F(T x, int i) {{ {f.Body} }} }}\n"))}}
        """;

    /// <summary>Whole methods as problems. One in three has a tie that changes nothing, so that its gradient is taken as a limit.</summary>
    public static string MethodProblems(bool isDouble, IEnumerable<(int Seed, string Body)> methods) => $$"""
        {{Aliases(isDouble, isDouble ? "System.Double" : "System.Single", isDouble ? "System.Math" : "System.MathF")}}
        class Base { {{RandomMethod.Members}} }
        {{string.Concat(methods.Select(m => $$"""
            [Spingarn.Problem] sealed partial class P{{m.Seed}} : Base
            {
                [Spingarn.Smooth] T F(System.ReadOnlySpan<T> x) => G(x){{(m.Seed % 3 == 0 ? " + (x[0] > x[0] + 0 ? 1 : 0)" : "")}};
                static T G(System.ReadOnlySpan<T> x) { {{m.Body}} }
            }
            """))}}
        sealed class All
        {
            public All(System.Collections.Generic.List<string> faults, int[] counts)
            {
                (Judge.Faults, Judge.Counts) = (faults, counts);
                {{string.Concat(methods.Select(m => $"Judge.Compare({m.Seed}, new P{m.Seed}(), DualMethods.F{m.Seed}); "))}}
            }
        }
        """;

    public static string MethodDuals(bool isDouble, IEnumerable<(int Seed, string Body)> methods) => $$"""
        {{Aliases(isDouble, "Dual", "Dual")}}
        class DualMethods
        {
            {{RandomMethod.Members}}
            {{string.Concat(methods.Select(m => $"public static T F{m.Seed}(System.ReadOnlySpan<T> x) {{ {m.Body} }}\n"))}}
        }
        """;

    // A dual number's slope is NaN at a kink. Its size is that of the slope's parts, which sets the rounding. It cannot
    // judge a point where a varying value is on a border, since the branch taken there need not have the function's slope.
    public static string Judge(bool isDouble) => $$"""
        {{Aliases(isDouble, "Dual", isDouble ? "System.Math" : "System.MathF")}}
        readonly struct Dual(R value, double slope, double size, bool varies = false)
        {
            public readonly R V = value;
            public readonly double D = slope, Size = size;
            public readonly bool Varies = varies;
            public static bool IsOnBorder;
            static R Beside(Dual a, Dual b) { IsOnBorder |= a.V == b.V && (a.Varies || b.Varies); return a.V; }
            public static implicit operator Dual(R value) => new(value, 0, 0);
            static Dual Chain(R value, Dual a, double byA, Dual b = default, double byB = 0) => new(
                value, (a.D == 0 ? 0 : a.D * byA) + (b.D == 0 ? 0 : b.D * byB),
                R.IsFinite(value) && (value == 0 || M.Abs(value) is > 1e-9f and < 1e9f) && double.IsFinite(byA + byB) ? a.Size * System.Math.Abs(byA) + b.Size * System.Math.Abs(byB) : double.NaN,
                a.Varies || b.Varies);
            public static Dual operator +(Dual a, Dual b) => Chain(a.V + b.V, a, 1, b, 1);
            public static Dual operator -(Dual a, Dual b) => Chain(a.V - b.V, a, 1, b, -1);
            public static Dual operator *(Dual a, Dual b) => Chain(a.V * b.V, a, b.V, b, a.V);
            public static Dual operator /(Dual a, Dual b) => Chain(a.V / b.V, a, 1.0 / b.V, b, -(double)a.V / b.V / b.V);
            public static Dual operator -(Dual a) => Chain(-a.V, a, -1);
            public static bool operator <(Dual a, Dual b) => Beside(a, b) < b.V;
            public static bool operator >(Dual a, Dual b) => Beside(a, b) > b.V;
            public static bool operator <=(Dual a, Dual b) => Beside(a, b) <= b.V;
            public static bool operator >=(Dual a, Dual b) => Beside(a, b) >= b.V;
            public static bool operator ==(Dual a, Dual b) => Beside(a, b) == b.V;
            public static bool operator !=(Dual a, Dual b) => Beside(a, b) != b.V;
            static double Below(R a, R b) => a < b ? 1 : a > b ? 0 : double.NaN;
            public static Dual Abs(Dual a) => Chain(M.Abs(a.V), a, 1 - 2 * Below(a.V, 0));
            public static Dual Sqrt(Dual a) => Chain(M.Sqrt(a.V), a, 0.5 / System.Math.Sqrt(a.V));
            public static Dual Tanh(Dual a) => Chain(M.Tanh(a.V), a, System.Math.Pow(System.Math.Cosh(a.V), -2)) + new Dual(-(R)0, 0, a.Size);
            public static Dual Sin(Dual a) => Chain(M.Sin(a.V), a, System.Math.Cos(a.V));
            public static Dual Atan(Dual a) => Chain(M.Atan(a.V), a, 1 / (1 + (double)a.V * a.V));
            public static Dual Floor(Dual a) => Chain(M.Floor(Beside(a, M.Floor(a.V))), a, 0);
            public static Dual Exp(Dual a) => Chain(M.Exp(a.V), a, System.Math.Exp(a.V));
            public static Dual Log(Dual a) => Chain(M.Log(a.V), a, 1.0 / a.V);
            public static Dual Pow(Dual a, R p) => Chain(M.Pow(a.V, p), a, p * System.Math.Pow(a.V, p - 1));
            public static Dual Min(Dual a, Dual b) => Chain(M.Min(a.V, b.V), a, Below(a.V, b.V), b, Below(b.V, a.V));
            public static Dual Max(Dual a, Dual b) => Chain(M.Max(a.V, b.V), a, Below(b.V, a.V), b, Below(a.V, b.V));
            public static Dual CopySign(Dual a, Dual b) => Chain(M.CopySign(a.V, Beside(b, 0)), a, (1 - 2 * Below(a.V, 0)) * M.CopySign(1, b.V));
            public static Dual Clamp(Dual a, R low, R high) => Chain(R.Clamp(a.V, low, high), a, Below(low, a.V) * Below(a.V, high));
            public static int Sign(Dual a) => M.Sign(Beside(a, 0));
        }
        static class Judge
        {
            const int N = 37;
            public static readonly R[] Weights = System.Linq.Enumerable.ToArray(System.Linq.Enumerable.Select(System.Linq.Enumerable.Range(0, N), i => (R)System.Math.Sin(i * i)));
            public static System.Collections.Generic.List<string> Faults;
            public static int[] Counts;
            public static R[] InLanes<F, L>(F f, R[] x) where F : struct, Spingarn.CompilerServices.IFormula<R> where L : struct, Spingarn.ILanes<L, R>
            {
                var result = new R[x.Length];
                for (int j = 0; j < N; j += L.Count) f.At(L.Load(ref x[0], j), default, j).Store(ref result[0], j);
                return result;
            }
            static R[] Run<F>(F f, R[] x, int width) where F : struct, Spingarn.CompilerServices.IFormula<R> => (R[])Widths.Call<R>(typeof(Judge), "InLanes", width, f, x);
            public delegate Dual DualMethod(System.ReadOnlySpan<Dual> x);
            delegate void TapedGradient(System.ReadOnlySpan<R> x, System.Span<R> gradient, Spingarn.CompilerServices.Tape<double> tape);
            public static void Compare(int seed, object problem, DualMethod dual)
            {
                var method = problem.GetType().GetMethod("DerivedFGradient", System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Instance);
                var tape = new Spingarn.CompilerServices.Tape<double>();
                var random = new System.Random(seed);
                for (int point = 0; point < 4; point++)
                {
                    R[] x = System.Array.ConvertAll(new R[4], _ => (R)(2 * random.NextDouble() - 1)), gradient = { 9, 9, 9, 9 };
                    if (method.GetParameters().Length == 3) method.CreateDelegate<TapedGradient>(problem)(x, gradient, tape);
                    else method.CreateDelegate<Spingarn.GradientMethod<R>>(problem)(x, gradient);
                    for (int i = 0; i < 4; i++)
                    {
                        var along = new Dual[4];
                        for (int j = 0; j < 4; j++) along[j] = new Dual(x[j], j == i ? 1 : 0, j == i ? 1 : 0, true);
                        Dual.IsOnBorder = false;
                        Dual exact = dual(along);
                        Counts[0]++;
                        if (Dual.IsOnBorder || !double.IsFinite(exact.D + exact.Size + exact.V)) continue;
                        Counts[1]++;
                        if (!(System.Math.Abs(gradient[i] - exact.D) <= {{(isDouble ? "1e-12" : "2e-5")}} * exact.Size))
                            Faults.Add($"method {seed} at x = ({string.Join(", ", x)}): entry {i} is {exact.D:R}, not {gradient[i]:R}");
                    }
                }
            }
            public static void Compare<V, G>(int seed, bool isExact, System.Func<R, int, R> scalar, System.Func<R, int, R> scalarSlope, System.Func<Dual, int, Dual> dual, V value, G gradient)
                where V : struct, Spingarn.CompilerServices.IFormula<R> where G : struct, Spingarn.CompilerServices.IFormula<R>
            {
                var random = new System.Random(seed);
                R[] special = { 0, -(R)0, 1, -1, (R)0.75, R.NaN, R.PositiveInfinity, R.NegativeInfinity, R.MaxValue, 700, -700 }, x = new R[48];
                for (int i = 0; i < N; i++) x[i] = random.Next(3) == 0 ? special[random.Next(special.Length)] : (R)(6 * random.NextDouble() - 3);
                R[] values = Run(value, x, seed / 2 % 4), slopes = Run(gradient, x, seed / 2 % 4);
                double unit = {{(isDouble ? "2.3e-16" : "1.2e-7")}};
                for (int i = 0; i < N; i++)
                {
                    R expected;
                    try { expected = scalar(x[i], i); } catch (System.ArithmeticException) { continue; }
                    Counts[0]++;
                    if (!(expected.Equals(values[i]) && (expected != 0 || R.IsNegative(expected) == R.IsNegative(values[i]))) && (isExact || !(M.Abs(expected - values[i]) <= 8 * unit * M.Abs(expected) + 4 * R.Epsilon)))
                        Faults.Add($"formula {seed} at x = {x[i]:R}, i = {i}: the method gives {expected:R} and the lanes {values[i]:R}");
                    Dual.IsOnBorder = false;
                    Dual exact = dual(new Dual(x[i], 1, 1, true), i);
                    if (Dual.IsOnBorder || !(M.Abs(x[i]) < 10) || !double.IsFinite(exact.D + exact.Size + exact.V)) continue;
                    Counts[1]++;
                    foreach (R slope in new[] { slopes[i], scalarSlope(x[i], i) })
                        if (!(System.Math.Abs(slope - exact.D) <= 64 * unit * exact.Size))
                            Faults.Add($"formula {seed} at x = {x[i]:R}, i = {i}: the derivative is {exact.D:R}; lanes give {slopes[i]:R} and scalars {scalarSlope(x[i], i):R}");
                }
            }
        }
        """;

    // Random code compares variables with themselves and leaves some unused.
    private static string Aliases(bool isDouble, string t, string math) =>
        $"#nullable disable\n#pragma warning disable CS0162, CS0219, CS0660, CS0661, CS1717, CS1718, CS8321, CS8519, CS8520, CS8793, CS8794\nusing R = System.{(isDouble ? "Double" : "Single")};\nusing T = {t};\nusing M = {math};";
}
