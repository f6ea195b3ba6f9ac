using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spingarn;

/// <summary>The functions of allocator.h. An exception that reached C would end the process, so none may leave them.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "allocator_create")]
    public static Outcome Create(double* effects, int axes, double price, double limit, void** allocator)
    {
        try
        {
            ArgumentNullException.ThrowIfNull(allocator);
            *allocator = null;
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(axes);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(axes, int.MaxValue / Allocation.Thrusters);
            Span<double> entries = View(effects, axes * Allocation.Thrusters);
            var matrix = new double[axes, Allocation.Thrusters];
            entries.CopyTo(MemoryMarshal.CreateSpan(ref matrix[0, 0], matrix.Length));
            *allocator = (void*)GCHandle.ToIntPtr(GCHandle.Alloc(new Allocator(matrix, price, limit)));
            return Outcome.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "allocator_update")]
    public static Outcome Update(void* allocator, double* demand, int axes)
    {
        try
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(axes);
            Resolve(allocator).Update(View(demand, axes));
            return Outcome.Ok;
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "allocator_solve")]
    public static Outcome Solve(void* allocator, double* thrust, double* objective)
    {
        try
        {
            SolveResult result = Resolve(allocator).Solve(View(thrust, Allocation.Thrusters));
            if (objective != null)
            {
                *objective = result.Objective;
            }

            return result.Status == SolveStatus.Converged ? Outcome.Ok : LastError.Record(result.Status);
        }
        catch (Exception error)
        {
            return LastError.Record(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "allocator_destroy")]
    public static void Destroy(void* allocator)
    {
        if (allocator != null)
        {
            GCHandle.FromIntPtr((nint)allocator).Free();
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "allocator_last_error")]
    public static void GetLastError(byte* buffer, int capacity)
    {
        if (buffer != null && capacity > 0)
        {
            LastError.CopyTo(new Span<byte>(buffer, capacity));
        }
    }

    private static Allocator Resolve(void* allocator)
    {
        ArgumentNullException.ThrowIfNull(allocator);
        return (Allocator)GCHandle.FromIntPtr((nint)allocator).Target!;
    }

    private static Span<double> View(double* start, int length, [CallerArgumentExpression(nameof(start))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(start, name);
        return new Span<double>(start, length);
    }
}
