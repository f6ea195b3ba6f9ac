using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Spingarn.Generators.Differentiation;

namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>The methods F, F1, F2… of a class P, compiled with their derivatives D, D1, D2…. In the source, T is the scalar type.</summary>
internal sealed class Derived
{
    private readonly object instance;

    public Derived(string members, string scalar = "double")
    {
        CSharpCompilation input = Project(members, scalar);
        INamedTypeSymbol host = input.GetTypeByMetadataName("P")!;
        IEnumerable<string> lines = host.GetMembers().Concat(host.BaseType!.GetMembers()).OfType<IMethodSymbol>().Where(method => method.Name[0] == 'F').SelectMany(method =>
        {
            Derivation derivation = Differentiator.Derive(new(host, input, default), method, "D" + method.Name[1..]);
            Assert.True(derivation.Lines is not null, $"{derivation.Fault} at {derivation.FaultLocation}");
            return derivation.Lines;
        });
        string code = $"#nullable enable\npartial class P\n{{\n{string.Join("\n    ", lines)}\n}}";
        using var image = new MemoryStream();
        Diagnostic[] faults = [.. input.AddSyntaxTrees(CSharpSyntaxTree.ParseText(code, UserProject.Language)).Emit(image).Diagnostics.Where(fault => fault.Severity >= DiagnosticSeverity.Warning)];
        Assert.True(faults.Length == 0, string.Join<Diagnostic>('\n', faults));
        image.Position = 0;
        instance = Activator.CreateInstance(new AssemblyLoadContext("P").LoadFromStream(image).GetType("P")!, 1.5, 0.25)!;
    }

    public delegate T Function<T>(ReadOnlySpan<T> x);

    public delegate void Gradient<T>(ReadOnlySpan<T> x, Span<T> gradient);

    public static CSharpCompilation Project(string members, string scalar = "double") => UserProject.Create($$"""
        using System;
        using static System.Math;
        using M = System.MathF;
        using T = {{scalar}};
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

    public double[] Differences(double[] x, string suffix = "")
    {
        Function<double> function = Method<Function<double>>("F" + suffix);
        double At(int k, double shift) => function([.. x.Select((value, j) => j == k ? value + shift : value)]);
        return [.. x.Select((_, k) => (At(k, 1e-6) - At(k, -1e-6)) / 2e-6)];
    }
}
