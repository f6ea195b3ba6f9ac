using System.Runtime.InteropServices;

namespace Spingarn.Mpi;

/// <summary>
/// The calls into MPI. A handle is an int in MPICH and a pointer in Open MPI; on a little-endian 64-bit machine either
/// fits the same argument slot, so one declaration serves both.
/// </summary>
internal static unsafe partial class Native
{
    public const string Name = "mpi";
    public const int ThreadSerialized = 2;

    [LibraryImport(Name, EntryPoint = "MPI_Initialized")]
    public static partial int Initialized(out int flag);

    [LibraryImport(Name, EntryPoint = "MPI_Init_thread")]
    public static partial int Init(nint argc, nint argv, int required, out int provided);

    [LibraryImport(Name, EntryPoint = "MPI_Finalize")]
    public static partial int Finish();

    [LibraryImport(Name, EntryPoint = "MPI_Abort")]
    public static partial int Abort(nint world, int code);

    [LibraryImport(Name, EntryPoint = "MPI_Comm_rank")]
    public static partial int Rank(nint world, out int rank);

    [LibraryImport(Name, EntryPoint = "MPI_Comm_size")]
    public static partial int Size(nint world, out int size);

    [LibraryImport(Name, EntryPoint = "MPI_Test")]
    public static partial int Test(nint* request, out int isDone, void* status);

    [LibraryImport(Name, EntryPoint = "MPI_Ibcast")]
    public static partial int Broadcast(void* buffer, int count, nint type, int root, nint world, nint* request);

    [LibraryImport(Name, EntryPoint = "MPI_Ireduce")]
    public static partial int Reduce(void* own, void* total, int count, nint type, nint operation, int root, nint world, nint* request);

    [LibraryImport(Name, EntryPoint = "MPI_Iallreduce")]
    public static partial int AllReduce(void* own, void* total, int count, nint type, nint operation, nint world, nint* request);

    [LibraryImport(Name, EntryPoint = "MPI_Igatherv")]
    public static partial int Gather(void* own, int count, nint type, void* all, int* counts, int* starts, nint allType, int root, nint world, nint* request);

    [LibraryImport(Name, EntryPoint = "MPI_Iscatterv")]
    public static partial int Scatter(void* all, int* counts, int* starts, nint allType, void* own, int count, nint type, int root, nint world, nint* request);
}
