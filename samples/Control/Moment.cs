using Spingarn;

/// <summary>One step of the closed loop: the state that was measured, and what the controller made of it.</summary>
internal sealed record Moment(double Time, double Target, double[] State, double Input, SolveResult Result, double Microseconds);
