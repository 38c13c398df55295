namespace NormBound.Formats;

/// <summary>The rows of a text file or of a sheet, one after another, as delimited text.</summary>
internal abstract class Records(Source source, byte? declaredDelimiter)
{
    public Source Source => source;

    /// <summary>The line or the row at which the last record starts, from 1.</summary>
    public long Line { get; protected set; }

    /// <summary>Whether blank lines or comments lie between the last record and the one before it.</summary>
    public bool FollowsGap { get; protected set; }

    /// <summary>The delimiter, if the file states it.</summary>
    public byte? DeclaredDelimiter { get; protected set; } = declaredDelimiter;

    public Comments Comments { get; } = new();

    /// <summary>
    /// Whether the cells came with their types. Then only text is in quotes, and numbers have a point.
    /// </summary>
    public virtual bool IsSheet => false;

    /// <summary>Whether the records are an array's, in which none can be a header or give the size.</summary>
    public bool IsArray { get; init; }

    /// <summary>Gives the next record that is not blank, which is valid until the call after.</summary>
    public abstract bool Next(out ReadOnlySpan<byte> record);

    /// <summary>The format, in words.</summary>
    public abstract string Describe(byte delimiter);

    /// <summary>What a message calls a record, such as "line 3".</summary>
    public virtual string Name(long line) => $"row {line}";

    /// <summary>What a message calls a cell. Columns count from 0.</summary>
    public virtual string Name(long line, int column) => $"{Name(line)}, column {column + 1}";

    public MatrixFileException Fail(long line, string cause) => FailAt(Name(line), cause);

    public MatrixFileException Fail(long line, int column, string cause) => FailAt(Name(line, column), cause);

    public virtual MatrixFileException FailAt(string? place, string cause) => source.Fail(place, cause);
}
