namespace NormBound.Formats;

/// <summary>A file is unreadable, broken, ambiguous or too large. The message has its name, the place, the cause and the remedy, and no control codes.</summary>
public sealed class MatrixFileException : IOException
{
    internal MatrixFileException(string fileName, string? place, string cause, Exception? inner = null)
        : base(Escape($"{fileName}{(place is null ? "" : ", " + place)}: {cause}"), inner) => FileName = fileName;

    /// <summary>The path or name under which the file was opened.</summary>
    public string FileName { get; }
}
