namespace NormBound.Formats;

/// <summary>
/// A file is unreadable, broken, ambiguous or too large.
/// The message has its name, the place, the cause and the remedy, and no control codes.
/// </summary>
public sealed class MatrixFileException : IOException
{
    internal MatrixFileException(string fileName, string? place, string cause, Exception? inner = null)
        : base(Escape($"{Wording.Within(fileName, place)}: {cause}"), inner)
    {
        FileName = fileName;
    }

    /// <summary>The same refusal, with one more remedy.</summary>
    internal MatrixFileException(MatrixFileException refusal, string remedy)
        : base($"{refusal.Message} {remedy}", refusal.InnerException)
    {
        FileName = refusal.FileName;
    }

    /// <summary>The path or name under which the file was opened.</summary>
    public string FileName { get; }
}
