namespace NormBound;

/// <summary>The range of seeds, which the libraries and the tool share.</summary>
internal static class Seeds
{
    /// <summary>Seeds stay below 2⁵³, so that JSON keeps them.</summary>
    public const long Limit = 1L << 53;

    /// <summary>Checks the caller's seed, or draws a fresh one.</summary>
    public static long Resolve(long? seed)
    {
        Guard.Range(seed, seed is null or (>= 0 and < Limit), "a whole number from 0 to 2^53 - 1");
        return seed ?? Fresh();
    }

    /// <summary>
    /// Asks the operating system each time, since forked processes would share the state of any generator. A new GUID
    /// comes from the system's own source, and needs no OpenSSL. Its two halves have their fixed bits in other places.
    /// </summary>
    private static long Fresh()
    {
        byte[] bytes = Guid.NewGuid().ToByteArray();
        long bits = BitConverter.ToInt64(bytes, 0) ^ BitConverter.ToInt64(bytes, sizeof(long));
        return bits & (Limit - 1);
    }
}
