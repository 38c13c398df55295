using System.Buffers;
using System.Buffers.Text;
using System.Text.RegularExpressions;

namespace NormBound.Formats;

/// <summary>
/// The data of LIBSVM and SVMlight. A line is a row: its label, and then <c>index:value</c> for each entry that is
/// not zero.
/// </summary>
internal sealed partial class LibSvm(Source source) : MatrixData(source)
{
    private static readonly SearchValues<byte> InLabels = SearchValues.Create("+-0123456789.,eE"u8);

    private readonly LineReader lines = new(source);
    private readonly KeyedEntries entries = new(source);
    private readonly Nodes nodes = new(source.Input);
    private uint rows;
    private bool hasIndexZero;

    // A precomputed kernel has a rising number for each row at the index 0.
    private uint numberedRows;
    private double lastNumber;
    private bool hasLabels;
    private bool couldBeTimes = true;

    /// <summary>
    /// The first line that is more than a label has the pairs. Two times of day in a row are no pairs.
    /// </summary>
    public static bool Recognises(Glimpse file)
    {
        // This spares most tables the time that the patterns take to load.
        if (!file.Head.Contains((byte)':'))
            return false;

        string? line = file.Lines.FirstOrDefault(each => each[0] != '#' && !OnlyLabel().IsMatch(each));
        if (line is null || !LabelAndPairs().IsMatch(line))
            return false;
        bool isTimeAndNumbers = line.Split('#')[0].Split([' ', '\t'])[1..].SkipLast(1).Any(IsNoPair);
        return !isTimeAndNumbers;
    }

    public override LinearOperator Load()
    {
        while (lines.Next(out ReadOnlySpan<byte> line))
        {
            int comment = line.IndexOf((byte)'#');
            ReadOnlySpan<byte> data = comment < 0 ? line : line[..comment];

            // A row of zeros that has no label is written as a blank, and leaving it out keeps the norm.
            if (!Cells.Trim(data).IsEmpty)
                AddRow(data);
        }

        Format = "LIBSVM data";
        StoredEntries = entries.Count;
        if (hasLabels)
            Source.Input.Note("skipped the label at the start of each line");
        else
            Source.Input.Warn("each line's first pair was read as an entry, but could be label:weight. Write labels");
        if (couldBeTimes && Source.Input.Options.Layout is null)
            Source.Input.Warn("every index:value could be a time of day. If it is not, give --layout table");
        if (numberedRows == rows && rows > 1 && Source.Input.Options.NamedLabelColumns is null)
            WarnOfRowNumbers();

        var rowAxis = new Axis((int)rows);
        var columnAxis = new Axis(entries.ColumnKeys, hasIndexZero ? 0u : 1u, declaredSide: 0);
        Numbering = columnAxis.Numbering;
        return entries.Build(rowAxis, columnAxis, Symmetry.General);
    }

    private static bool IsNoPair(string cell) => cell.Length > 0 && !cell.Contains(':');

    [GeneratedRegex(@"^[-+0-9.,eE]+([ \t]+qid:[0-9]+)?[ \t]*(#.*)?$")]
    private static partial Regex OnlyLabel();

    // A row with several labels may have none, and then starts with its pairs.
    [GeneratedRegex(@"^([-+0-9.,eE]+|[0-9]+:[^: \t]+)([ \t]+qid:[0-9]+)?[ \t]+[0-9]+:[^:,; \t]+([ \t]|$)")]
    private static partial Regex LabelAndPairs();

    private void AddRow(ReadOnlySpan<byte> line)
    {
        var cells = new Cells(line, (byte)' ');
        long previous = -1;
        for (int place = 0; cells.MoveNext(); place++)
        {
            ReadOnlySpan<byte> cell = cells.Current;
            int colon = cell.IndexOf((byte)':');
            bool isLabel = place == 0 && colon < 0 && !cell.ContainsAnyExcept(InLabels);
            hasLabels |= isLabel;
            if (isLabel || (previous < 0 && cell.StartsWith("qid:"u8)))
                continue;

            long index = ReadIndex(cell, colon);
            if (index <= previous)
                throw lines.Fail($"the index {index} follows {previous}, but the indices must rise. Sort them.");
            AddEntry(index, cell[(colon + 1)..]);
            couldBeTimes &= colon <= 2 && cell[colon..] is [_, >= (byte)'0' and < (byte)'6', >= (byte)'0'];
            previous = index;
        }

        rows++;
        Source.Input.RequireFewEnoughEntries(rows);
    }

    private long ReadIndex(ReadOnlySpan<byte> cell, int colon)
    {
        bool isDigits = colon > 0 && !cell[..colon].ContainsAnyExceptInRange((byte)'0', (byte)'9');
        if (!isDigits || !Utf8Parser.TryParse(cell[..colon], out long index, out _))
            throw lines.Fail($"{ByteText.Show(cell)} is not index:value, as in LIBSVM data. Correct or remove it.");
        return index;
    }

    private void AddEntry(long index, ReadOnlySpan<byte> text)
    {
        double value = lines.Parse(text);
        if (index == 0 && Source.Input.Options.NamedLabelColumns > 0)
            return;

        hasIndexZero |= index == 0;
        if (index == 0 && double.IsInteger(value) && value > lastNumber)
        {
            numberedRows++;
            lastNumber = value;
        }

        entries.Add(rows, nodes.KeyOf(index), value);
    }

    private void WarnOfRowNumbers() => Source.Input.Warn(
        $"the index 0 numbers the rows, as in a precomputed kernel; it was read as data. {Remedies.Labels}");
}
