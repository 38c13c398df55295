using System.Runtime.InteropServices;

namespace NormBound.Native;

/// <summary>The functions of normbound.h.</summary>
internal static unsafe class Exports
{
    private const int AbiVersion = 1;

    [UnmanagedCallersOnly(EntryPoint = "nb_abi_version")]
    public static int Version()
    {
        HostProcess.Claim();
        return AbiVersion;
    }

    [UnmanagedCallersOnly(EntryPoint = "nb_bound")]
    public static Status Bound(NbMatrix* matrix, NbOptions* options, NbResult* result) =>
        Boundary.Run(new NormCall(matrix, limit: null, options), result);

    [UnmanagedCallersOnly(EntryPoint = "nb_decide")]
    public static Status Decide(NbMatrix* matrix, double limit, NbOptions* options, NbResult* result) =>
        Boundary.Run(new NormCall(matrix, limit, options), result);

    [UnmanagedCallersOnly(EntryPoint = "nb_condition")]
    public static Status Condition(NbMatrix* matrix, NbMatrix* inverse, NbOptions* options, NbResult* result) =>
        Boundary.Run(new ConditionCall(matrix, inverse, options), result);
}
