using System.Runtime.InteropServices;

namespace Spingarn.Mpi;

/// <summary>Finds the MPI library that belongs to the launcher, and its handles.</summary>
internal sealed record Library(nint World, nint Double, nint Byte, nint Sum)
{
    private const string Override = "SPINGARN_MPI_LIBRARY";
    private const string OpenMpiSize = "OMPI_COMM_WORLD_SIZE";
    private const string MpichSize = "PMI_SIZE";
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    /// <summary>How many ranks the launcher says that it started.</summary>
    public static int? LaunchedRanks => Count(OpenMpiSize) ?? Count(MpichSize);

    public static Library Load()
    {
        if (!Environment.Is64BitProcess || !BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("Spingarn.Mpi needs a little-endian 64-bit process.");
        }

        // Under the other launcher, a library makes every process a job of its own, which solves only its own share.
        string[] names = Environment.GetEnvironmentVariable(Override) is { Length: > 0 } path ? [path]
            : Count(OpenMpiSize) is not null ? OpenMpi
            : Count(MpichSize) is not null ? Mpich
            : [.. Mpich, .. OpenMpi];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && NativeLibrary.TryGetExport(handle, "MPI_Iallreduce", out _))
            {
                NativeLibrary.SetDllImportResolver(typeof(Library).Assembly, (wanted, _, _) => wanted == Native.Name ? handle : 0);
                return HandlesOf(handle);
            }
        }

        throw new DllNotFoundException(
            $"No MPI library could be loaded (tried {string.Join(", ", names)}). Install MPICH or Open MPI: `apt install mpich` or `apt install openmpi-bin` " +
            $"on Debian and Ubuntu, `dnf install mpich` on Fedora. If it is installed elsewhere, set {Override} to the library's path.");
    }

    // Open MPI exports its handles; those of MPICH are constants of its ABI.
    private static Library HandlesOf(nint library) => NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
        ? new(world, NativeLibrary.GetExport(library, "ompi_mpi_double"), NativeLibrary.GetExport(library, "ompi_mpi_byte"), NativeLibrary.GetExport(library, "ompi_mpi_op_sum"))
        : new(0x44000000, 0x4c00080b, 0x4c00010d, 0x58000003);

    private static int? Count(string variable) => int.TryParse(Environment.GetEnvironmentVariable(variable), out int count) ? count : null;
}
