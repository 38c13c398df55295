namespace NormBound.Formats;

/// <summary>A variable of numbers in Octave's text format. A complex number is written as (1.5,-2).</summary>
internal sealed class OctaveMatrix : MatrixData
{
    private readonly OctaveLines lines;
    private readonly string storage;
    private readonly bool isSingle;
    private readonly long[] shape;

    // Whether the lines go through the columns, one value on each, and not through the rows.
    private readonly bool byColumns;

    private OctaveMatrix(OctaveLines lines, string path, string type, string storage)
        : base(lines.Source)
    {
        this.lines = lines;
        this.storage = storage;
        isSingle = type.Contains("float", StringComparison.Ordinal);
        IsComplex = type.Contains("complex", StringComparison.Ordinal);
        Format = $"Octave text {Names.QuoteName(path)} {type}";
        ArrayName = storage == "matrix" ? path : null;

        long sparseEntries = storage == "sparse matrix" ? lines.RequireCount("nnz") : 0;
        byColumns = storage == "matrix" && lines.IsAt("ndims");
        shape = ArrayShape.Squeezed(ReadShape());
        if (storage == "permutation matrix")
            byColumns = lines.Require("orient") == "c";
        StoredEntries = storage switch
        {
            "sparse matrix" => sparseEntries,
            "diagonal matrix" or "permutation matrix" => shape.Min(),
            _ => ArrayShape.Count(shape),
        };
    }

    private int Rows => (int)shape[0];

    private int Columns => (int)shape[1];

    /// <summary>Reads the lines that give the sizes. Returns null, having read nothing, for another type.</summary>
    public static Variable? Describe(OctaveLines lines, string path, string type)
    {
        IEnumerable<string> words = type.Split(' ').Except(["float", "complex", "bool", .. Variable.IntegerClasses]);
        string storage = string.Join(' ', words);
        if (storage is not ("" or "scalar" or "matrix" or "sparse matrix" or "diagonal matrix" or "permutation matrix"))
            return null;
        var matrix = new OctaveMatrix(lines, path, type, storage);
        return new Variable(path, Variable.KindOf(matrix.shape), () => matrix);
    }

    public override LinearOperator Load()
    {
        if (shape.Length != 2)
            throw lines.Fail($"the Octave array has the shape {ArrayShape.Describe(shape)}. Save a 2-D slice of it.");
        Limits.CheckShape(Source, null, shape[0], shape[1], StoredEntries);

        LinearOperator matrix = storage is "" or "scalar" or "matrix" ? LoadFull() : LoadEntries();
        lines.WarnIfCutInsideLine();
        if (lines.NextData(out _))
            throw lines.Broken($"the variable has more than its {StoredEntries} entries");
        return matrix;
    }

    private long[] ReadShape()
    {
        if (storage is "" or "scalar")
            return [1, 1];
        if (storage != "permutation matrix")
            return lines.ReadShape();

        long size = lines.RequireCount("size");
        return [size, size];
    }

    private LinearOperator LoadFull()
    {
        var values = new DenseValues(Source.Input);
        int perLine = byColumns ? 1 : Columns;
        while (values.Count < StoredEntries)
        {
            Cells cells = NextLine();
            for (int i = 0; i < perLine; i++)
            {
                (double real, double imaginary) = NextValue(ref cells);
                values.Add(real, IsComplex ? imaginary : null);
            }

            RequireEnd(ref cells);
        }

        return byColumns
            ? Dense(Columns, Parts * Rows, values.ToArray(), byColumns)
            : Dense(Rows, Parts * Columns, values.ToArray(), byColumns);
    }

    /// <summary>
    /// A line is a row, a column and a value; or a diagonal entry; or where a permutation has its one.
    /// </summary>
    private LinearOperator LoadEntries()
    {
        var entries = new EntryList(Source, Columns, IsComplex);
        while (entries.Count < StoredEntries)
        {
            Cells cells = NextLine();
            int place = entries.Count;
            if (storage == "permutation matrix")
            {
                int other = NextIndex(ref cells, Rows);
                (int row, int column) = byColumns ? (other, place) : (place, other);
                entries.Add(row, column, 1, 0);
            }
            else
            {
                bool isSparse = storage == "sparse matrix";
                int row = isSparse ? NextIndex(ref cells, Rows) : place;
                int column = isSparse ? NextIndex(ref cells, Columns) : place;
                (double real, double imaginary) = NextValue(ref cells);
                entries.Add(row, column, real, imaginary);
            }

            RequireEnd(ref cells);
        }

        return entries.Build(0, Rows);
    }

    private Cells NextLine()
    {
        if (!lines.NextData(out ReadOnlySpan<byte> line))
            throw lines.Broken($"the variable has fewer than the {StoredEntries} entries that it declares");
        return new Cells(line, (byte)' ');
    }

    private ReadOnlySpan<byte> NextCell(ref Cells cells) =>
        cells.MoveNext() ? cells.Current : throw lines.Broken("the line has too few numbers");

    private void RequireEnd(ref Cells cells)
    {
        if (cells.MoveNext())
            throw lines.Broken("the line has too many numbers");
    }

    private int NextIndex(ref Cells cells, int count)
    {
        double index = lines.Parse(NextCell(ref cells)) - 1;
        if (!double.IsInteger(index) || index < 0 || index >= count)
            throw lines.Broken($"the index {ByteText.Show(cells.Current)} is outside the matrix");
        return (int)index;
    }

    private (double Real, double Imaginary) NextValue(ref Cells cells)
    {
        ReadOnlySpan<byte> cell = NextCell(ref cells);
        int comma = cell.IndexOf((byte)',');
        if (IsComplex && comma > 0 && cell is [(byte)'(', .., (byte)')'])
            return (ParseValue(cell[1..comma]), ParseValue(cell[(comma + 1)..^1]));
        return (ParseValue(cell), 0);
    }

    /// <summary>The digits of a single-precision number stand for the nearest such number.</summary>
    private double ParseValue(ReadOnlySpan<byte> text)
    {
        double value = lines.Parse(text);
        return isSingle && float.IsFinite((float)value) ? (float)value : value;
    }
}
