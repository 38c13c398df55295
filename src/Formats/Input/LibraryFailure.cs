namespace NormBound.Formats;

/// <summary>Other people's decoders report bad data through almost any type of exception.</summary>
internal static class LibraryFailure
{
    /// <summary>
    /// Takes a step of a library's, and turns its failure into a refusal. What our own stream threw passes through.
    /// </summary>
    public static T Checked<T>(Func<T> step, Func<Exception, Exception> refusal)
    {
        try
        {
            return step();
        }
        catch (Exception failure) when (failure is not (MatrixFileException or OperationCanceledException))
        {
            throw refusal(failure);
        }
    }
}
