namespace NormBound.Formats;

/// <summary>Every entry of a matrix, row after row or column after column.</summary>
internal sealed class DenseData : StreamableData
{
    // A block this large is worth two cores, and stays in the cache between its reading and its use.
    private const int BlockValues = 1 << 19;

    private readonly ValueReader values;

    public DenseData(ValueReader values, string format, int rows, int columns, bool byColumns, bool isComplex)
        : base(values.Source, rows, columns, byColumns)
    {
        this.values = values;
        Format = format;
        StoredEntries = (long)rows * columns;
        IsComplex = isComplex;
    }

    public bool IsVector => Lines == 1 || ValuesPerLine == Parts;

    public override bool IsAlwaysInRowOrder => true;

    public override ErrorBound ExpectedError
    {
        get
        {
            ErrorBound held = DenseOperator<double>.ErrorOfShape(Lines, ValuesPerLine);
            long moreBlocks = StoredEntries * Parts / BlockValues;
            return held.Rounded(StreamedError.RoundingsPerBlock * moreBlocks);
        }
    }

    /// <summary>The rows, or the columns, as they lie in the file.</summary>
    private int Lines => StoredShape.Rows / Parts;

    private int ValuesPerLine => StoredShape.Columns;

    public override LinearOperator Load() => values.FitsSingle
        ? Dense(Lines, ValuesPerLine, values.ReadAll<float>(), ByColumns)
        : Dense(Lines, ValuesPerLine, values.ReadAll<double>(), ByColumns);

    public override IEnumerable<RowBlock> Blocks()
    {
        // A few lines take no more room than the vectors, and only together do they show a list of edges.
        bool isOneBlock = Lines <= ListDoubt.WidestList && !IsComplex;
        int linesPerBlock = isOneBlock ? Lines : Math.Clamp(BlockValues / ValuesPerLine, 1, Lines);
        double[] buffer = new double[linesPerBlock * ValuesPerLine];

        // The operator shares the buffer, so it sees whatever is read into it later.
        LinearOperator fullBlock = DenseLines(linesPerBlock, ValuesPerLine, buffer, ByColumns);
        for (int firstLine = 0; firstLine < Lines; firstLine += linesPerBlock)
        {
            int lines = Math.Min(linesPerBlock, Lines - firstLine);
            values.Read(buffer.AsSpan(0, lines * ValuesPerLine));
            LinearOperator block =
                lines == linesPerBlock ? fullBlock : DenseLines(lines, ValuesPerLine, buffer, ByColumns);
            if (firstLine == 0)
                ListDoubt.ReviewArray(this, block, Lines);
            yield return new RowBlock(Parts * firstLine, block, InRowOrder: true);
        }

        values.End();
    }
}
