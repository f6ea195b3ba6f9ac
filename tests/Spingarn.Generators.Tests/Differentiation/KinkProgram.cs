namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>Runs formulas in x, of a type T, through the generator.</summary>
internal static class KinkProgram
{
    /// <summary>For each formula, its derivative at its point: scalar, in each width of lanes, and as a method on the whole vector.</summary>
    public static double[][] Slopes(string scalar, (string Formula, double Point)[] cases)
    {
        Generation generation = Generation.Run($$"""
            #pragma warning disable CS1718
            using System;
            using Spingarn;
            using Spingarn.CompilerServices;
            using T = {{scalar}};
            {{string.Concat(cases.Select((row, k) => $$"""
                [Problem] sealed partial class P{{k}}
                {
                    [Smooth] T F(T x) => {{row.Formula}};
                    [Smooth] T G(ReadOnlySpan<T> x) => F(x[1]);
                    public double[] At(T x)
                    {
                        var gradient = new T[2];
                        DerivedGGradient([7, x], gradient);
                        return [DerivedFGradient(x, 0), .. All.InLanes(CaptureFGradient(), x), gradient[1]];
                    }
                }
                """))}}
            sealed class All
            {
                public All(double[][] slopes) { {{string.Concat(cases.Select((row, k) => FormattableString.Invariant($"slopes[{k}] = new P{k}().At((T)({row.Point}));")))}} }
                public static double[] InLanes<F>(F f, T x) where F : struct, IFormula<T> => Array.ConvertAll<int, double>([0, 1, 2, 3], width => (double)Widths.Call<T>(typeof(All), "Last", width, f, x));
                public static double Last<F, L>(F f, T x) where F : struct, IFormula<T> where L : struct, ILanes<L, T>
                {
                    var lanes = new T[L.Count];
                    Array.Fill(lanes, (T)0.3);
                    lanes[^1] = x;
                    f.At(L.Load(ref lanes[0], 0), default, 0).Store(ref lanes[0], 0);
                    return lanes[^1];
                }
            }
            {{UserProject.Widths}}
            """);
        double[][] slopes = new double[cases.Length][];
        generation.Load("All", [slopes]);
        return slopes;
    }
}
