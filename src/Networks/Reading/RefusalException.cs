namespace NormBound.Networks;

/// <summary>Why a model is refused. The reader adds the file, and the place if none is given.</summary>
internal sealed class RefusalException(string cause, string? place = null) : Exception(cause)
{
    public string? Place => place;

    public static void Unless(bool isAcceptable, string cause)
    {
        if (!isAcceptable)
            throw new RefusalException(cause);
    }
}
