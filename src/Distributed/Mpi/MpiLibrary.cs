using System.Runtime.InteropServices;

namespace NormBound.Distributed;

/// <summary>
/// A loaded MPI library. The two families differ in their handles: Open MPI's are the addresses of exported objects,
/// and MPICH's are fixed integers. Either fits a register, so one signature serves both. Any other library would crash
/// on those handles, and is refused.
/// </summary>
internal sealed class MpiLibrary
{
    public const string PathVariable = "NORMBOUND_MPI";

    private const string WorldOfOpenMpi = "ompi_mpi_comm_world";

    // From MPICH's mpi.h. Its ABI is shared by Intel MPI, MVAPICH and Cray MPICH.
    private const int WorldOfMpich = 0x4400_0000;
    private const int DoubleOfMpich = 0x4C00_080B;
    private const int SumOfMpich = 0x5800_0003;

    // That header defines MPI_COMM_DUP_FN as this function, so every library with that ABI exports it.
    private const string OnlyInMpich = "MPIR_Dup_fn";

    private static readonly string[] OfOpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] OfMpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    private readonly nint handle;

    private MpiLibrary(string name, nint handle)
    {
        Name = name;
        this.handle = handle;
        bool isOpenMpi = NativeLibrary.TryGetExport(handle, WorldOfOpenMpi, out _);
        bool isMpich = NativeLibrary.TryGetExport(handle, OnlyInMpich, out _);
        _ = Export("MPI_Init_thread");
        if (HasStandardAbi() || !(isOpenMpi || isMpich))
            throw Unrecognised();

        World = isOpenMpi ? Export(WorldOfOpenMpi) : WorldOfMpich;
        Double = isOpenMpi ? Export("ompi_mpi_double") : DoubleOfMpich;
        Sum = isOpenMpi ? Export("ompi_mpi_op_sum") : SumOfMpich;
    }

    public string Name { get; }

    public nint World { get; }

    public nint Double { get; }

    public nint Sum { get; }

    public static MpiLibrary Load()
    {
        KeepSignalsFromUcx();
        string? named = Environment.GetEnvironmentVariable(PathVariable);
        string[] names = string.IsNullOrEmpty(named) ? UsualNames() : [named];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
                return new MpiLibrary(name, handle);
        }

        throw new MpiException(
            $"MPI was not found: none of {string.Join(", ", names)} could be loaded. Install Open MPI or MPICH "
            + $"(on Debian: apt-get install openmpi-bin, or mpich), or set {PathVariable} to the path of its library.");
    }

    public nint Export(string symbol) => NativeLibrary.TryGetExport(handle, symbol, out nint address)
        ? address
        : throw new MpiException($"{Name} is no MPI library: it lacks {symbol}. Correct {PathVariable}.");

    private static string[] UsualNames() =>
        Launcher.IsOfMpich ? [.. OfMpich, .. OfOpenMpi] : [.. OfOpenMpi, .. OfMpich];

    /// <summary>
    /// UCX would take over SIGSEGV, which the runtime needs, and SIGHUP, which is to end a rank. It reads the C
    /// library's environment, which the framework does not write to.
    /// </summary>
    private static void KeepSignalsFromUcx()
    {
        if (!OperatingSystem.IsLinux())
            return;
        _ = SetVariable([.. "UCX_ERROR_SIGNALS\0"u8], [.. "\0"u8], overwrite: 0);
        _ = SetVariable([.. "UCX_DEBUG_SIGNO\0"u8], [.. "0\0"u8], overwrite: 0);
    }

    /// <summary>
    /// MPI 5 defines a third set of handles. A library that has them gives their version, and any other gives −1. Such
    /// a library may still show a family's symbols, through another that it depends on.
    /// </summary>
    private unsafe bool HasStandardAbi()
    {
        if (!NativeLibrary.TryGetExport(handle, "MPI_Abi_get_version", out nint getVersion))
            return false;
        int major = -1;
        int minor = -1;
        _ = ((delegate* unmanaged<int*, int*, int>)getVersion)(&major, &minor);
        return major >= 0;
    }

    private MpiException Unrecognised() => new(
        $"{Name} is not recognised as Open MPI or MPICH, and other interfaces, such as the standard ABI of libmpi_abi, "
        + $"are not supported. Set {PathVariable} to the ordinary library, such as libmpi.so.40 or libmpi.so.12.");

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);
}
