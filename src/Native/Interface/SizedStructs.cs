namespace NormBound.Native;

/// <summary>Reads and writes the caller's structs, each of which begins with its size.</summary>
internal static unsafe class SizedStructs
{
    // No later version will come near this, so a larger size was never set.
    private const int MostBytes = 4096;

    public static bool HasValidSize<T>(T* caller)
        where T : unmanaged => *(nuint*)caller >= (nuint)sizeof(T) && *(nuint*)caller <= MostBytes;

    /// <summary>A later header's struct is taken, so long as it sets nothing that this version would ignore.</summary>
    public static T Read<T>(T* caller, string name)
        where T : unmanaged
    {
        if (caller is null)
            throw new ArgumentException($"{name} is NULL.");
        nuint size = *(nuint*)caller;
        if (!HasValidSize(caller))
            throw new ArgumentException($"{name}.size must be the size of the struct, {sizeof(T)}, but is {size}.");
        if (Unknown(caller).ContainsAnyExcept((byte)0))
            throw new NotSupportedException($"{name} sets a field that is newer than this library.");
        return *caller;
    }

    /// <summary>Keeps the caller's size, and clears the fields of a later header.</summary>
    public static void Write(NbResult* caller, NbResult result)
    {
        *caller = result with { Size = caller->Size };
        Unknown(caller).Clear();
    }

    private static Span<byte> Unknown<T>(T* caller)
        where T : unmanaged => new(caller + 1, (int)*(nuint*)caller - sizeof(T));
}
