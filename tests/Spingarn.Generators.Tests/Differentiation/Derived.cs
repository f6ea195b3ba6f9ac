using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Spingarn.Generators.Differentiation;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>The methods F, F1, F2… of a class P, compiled with their derivatives D, D1, D2…. In the source, T is the scalar type.</summary>
internal sealed class Derived
{
    private readonly object instance;

    public Derived(string members, string scalar = "double", string types = "")
    {
        CSharpCompilation input = Project(members, scalar, types);
        INamedTypeSymbol host = input.GetTypeByMetadataName("P")!;
        var owner = new Host(host, input, default);
        List<string> lines = [], imports = [];
        IEnumerable<IMethodSymbol> methods = host.GetMembers().Concat(host.BaseType!.GetMembers()).OfType<IMethodSymbol>();
        foreach (IMethodSymbol method in methods.Where(method => method.Name[0] == 'F'))
        {
            string name = "D" + method.Name[1..];
            Derivation derivation = Differentiator.Derive(owner, method, name);
            Assert.True(derivation.Derivative is not null, $"{derivation.Fault} at {FaultText(derivation)}");
            lines.AddRange(derivation.Derivative.Lines);
            imports.AddRange(derivation.Derivative.Imports.Select(import => $"using static {import};\n"));
            UsesTape |= derivation.Derivative.UsesTape;
            lines.Add(!derivation.Derivative.UsesTape ? ""
                : method.Parameters[0].Type.IsReal() ? $"{scalar} {name}({scalar} x, int i) => {name}(x, i, Tape);"
                : $"void {name}(System.ReadOnlySpan<{scalar}> x, System.Span<{scalar}> g) => {name}(x, g, Tape);");
        }

        string code = $$"""
            #nullable enable
            {{Generation.UsersWarnings}}
            {{string.Concat(imports.Distinct())}}
            partial class P
            {
                public Spingarn.CompilerServices.Tape<double> Tape { get; } = new();
                {{string.Join("\n    ", lines)}}
            }
            """;
        using var image = new MemoryStream();
        Diagnostic[] faults = [.. input.AddSyntaxTrees(CSharpSyntaxTree.ParseText(code, UserProject.Language)).Emit(image).Diagnostics.Where(fault => fault.Severity >= DiagnosticSeverity.Warning)];
        Assert.True(faults.Length == 0, string.Join('\n', faults.Select(Generation.Describe)));
        image.Position = 0;
        instance = Activator.CreateInstance(new AssemblyLoadContext("P").LoadFromStream(image).GetType("P")!, 1.5, 0.25)!;
    }

    public delegate T Function<T>(ReadOnlySpan<T> x);

    public delegate void Gradient<T>(ReadOnlySpan<T> x, Span<T> gradient);

    /// <summary>Whether any of the derivatives takes a tape.</summary>
    public bool UsesTape { get; }

    public static string FaultText(Derivation derivation) => derivation.FaultLocation?.SourceTree?.GetText().ToString(derivation.FaultLocation.SourceSpan) ?? "";

    public static CSharpCompilation Project(string members, string scalar = "double", string types = "") => UserProject.Create($$"""
        using System;
        using System.Collections.Generic;
        using System.Linq;
        using System.Numerics;
        using System.Numerics.Tensors;
        using static System.Math;
        using M = System.MathF;
        using T = {{scalar}};
        {{types}}
        class Base
        {
            private readonly double secret = 2;
            public double Hidden = 3;
            protected double Scaled(double v) => Hidden * v * v;
            protected double FInherited(double v) => Scaled(v);
            protected double Secretive(double v) => secret * v;
        }
        partial class P(double scale, double gradient) : Base
        {
            public new double Hidden = 100;
            public double[,] A = { { 1, 2, -1, 0.5 }, { 0.3, -2, 1, 1 }, { 0, 1, 1, -1 } };
            public double[][] Rows { get; } = [[1, 2, -1, 0.5], [0.3, -2, 1, 1]];
            public double[] B = [1, -1, 0.5, 2];
            public double[]? Missing { get; set; }
            public Func<double, double> Opaque { get; set; } = v => v;
            public double Product => scale * gradient;
            {{members}}
        }
        """);

    public TDelegate Method<TDelegate>(string name)
        where TDelegate : Delegate => (TDelegate)Delegate.CreateDelegate(typeof(TDelegate), instance, name);

    public void Set(string property, object value) => instance.GetType().GetProperty(property)!.SetValue(instance, value);

    public T[] GradientAt<T>(T[] x, string suffix = "")
    {
        T[] gradient = [.. x];
        Method<Gradient<T>>("D" + suffix)(x, gradient);
        return gradient;
    }

    public double[] Differences(double[] x, string suffix = "", double step = 1e-6)
    {
        Function<double> function = Method<Function<double>>("F" + suffix);
        double At(int k, double shift) => function([.. x.Select((value, j) => j == k ? value + shift : value)]);
        return [.. x.Select((_, k) => (At(k, step) - At(k, -step)) / (2 * step))];
    }
}
