namespace System.Runtime.CompilerServices;

/// <summary>Lets a type be built from an interpolated string on .NET Standard 2.0.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class InterpolatedStringHandlerAttribute : Attribute;
