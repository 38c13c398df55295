namespace NormBound.Networks;

/// <summary>
/// A model is unreadable, damaged or too large, or has an operation for which there is no bound. The message has the
/// file's name, the node and the cause, and no control codes.
/// </summary>
public sealed class NetworkFileException : IOException
{
    internal NetworkFileException(string fileName, string? place, string cause)
        : base(UserText.Escape(place is null ? $"{fileName}: {cause}" : $"{fileName}, {place}: {cause}"))
    {
        FileName = fileName;
    }

    /// <summary>The path under which the file was opened.</summary>
    public string FileName { get; }
}
