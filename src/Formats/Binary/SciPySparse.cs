using System.Text;

namespace NormBound.Formats;

/// <summary>
/// What scipy.sparse.save_npz writes: a zip of NumPy arrays, in the layout csr, csc, coo, bsr or dia.
/// Each array is read to its end, where its checksum is tested.
/// </summary>
internal sealed class SciPySparse(ZipReader zip) : MatrixData(zip.Source)
{
    // Every layout has one of these, to say where its entries lie.
    private static readonly string[] IndexArrays = ["indptr", "col", "coords", "offsets"];

    private int rows;
    private int columns;
    private long[] dataShape = [];
    private double[] data = [];

    public static bool Recognises(Glimpse file) =>
        file.ZipHas("shape.npy") && file.ZipHas("data.npy") && IndexArrays.Any(name => file.ZipHas(name + ".npy"));

    public override LinearOperator Load()
    {
        string layout = ReadLayout();
        Tensor values = OpenData(layout);
        int[] shape = ReadIntegers("shape");
        (rows, columns) = AsRowsAndColumns(shape);
        Limits.CheckShape(Source, null, rows, columns, StoredEntries);

        data = values.ReadByRows();
        values.Source.FinishLayer();
        if (values.Type.Kind != NumberKind.Float)
            Source.Input.Numbers.HasLongNumbers |= data.Any(value => !RepeatSums.IsSmallInteger(value));
        LinearOperator matrix = layout switch
        {
            "csr" => ReadStructure(rows, columns).Build(Source, data, IsComplex, byColumns: false),
            "csc" => ReadStructure(columns, rows).Build(Source, data, IsComplex, byColumns: true),
            "bsr" => FromBlocks(),
            "coo" => FromCoordinates(shape.Length),
            _ => FromDiagonals(),
        };

        // This object lives as long as the file does, and must not keep a second copy of the entries.
        data = [];
        return matrix;
    }

    private Tensor OpenArray(string name) => zip.Has($"{name}.npy")
        ? NumPyArray.ReadHeader(zip.OpenPart($"{name}.npy"))
        : throw Broken($"it lacks its array '{name}'");

    private string ReadLayout()
    {
        Source text = OpenArray("format").Source;

        // Without its zeros, ASCII in UTF-32 is plain ASCII.
        ReadOnlySpan<byte> letters = text.Head[(int)Math.Min(text.Offset, text.Head.Length)..];
        string layout = Encoding.Latin1.GetString(letters).Replace("\0", "");
        text.FinishLayer();
        if (layout is not ("csr" or "csc" or "coo" or "bsr" or "dia"))
            throw Broken($"its layout {Quote(layout)} is none of csr, csc, coo, bsr and dia");
        return layout;
    }

    /// <summary>Reads the header of the array of values, which tells the type and the number of entries.</summary>
    private Tensor OpenData(string layout)
    {
        Tensor values = OpenArray("data");
        values.MayHoldPadding = layout == "dia";
        dataShape = values.Shape;
        IsComplex = values.Type.IsComplex;
        Format = $"SciPy sparse {layout} {values.Type}";
        StoredEntries = values.Count / Parts;

        int expectedDimensions = layout switch
        {
            "bsr" => 3,
            "dia" => 2,
            _ => 1,
        };
        if (dataShape.Length != expectedDimensions)
            throw Broken($"its data has the shape {ArrayShape.Describe(dataShape)}");
        return values;
    }

    // A sparse array of one dimension is stored as a row.
    private (int Rows, int Columns) AsRowsAndColumns(int[] shape) => shape switch
    {
        [int length] => (1, length),
        [int height, int width] => (height, width),
        _ => throw Source.Fail(null, $"the sparse array has {shape.Length} dimensions. Save a 2-D one."),
    };

    /// <summary>Compressed rows of dense blocks.</summary>
    private LinearOperator FromBlocks()
    {
        long height = dataShape[1];
        long width = dataShape[2];
        if (height < 1 || width < 1 || rows % height != 0 || columns % width != 0)
            throw Broken($"blocks of {height} x {width} do not tile the shape {rows} x {columns}");

        long area = height * width;
        var entries = new EntryList(Source, columns, IsComplex);
        foreach ((int line, int index, int block) in ReadStructure(rows / height, columns / width).Places())
        {
            for (long k = 0; k < area; k++)
                Add(entries, (line * height) + (k / width), (index * width) + (k % width), (block * area) + k);
        }

        return entries.Build(0, rows);
    }

    private LinearOperator FromCoordinates(int dimensions)
    {
        int count = (int)StoredEntries;
        ReadOnlySpan<int> rowIndices;
        ReadOnlySpan<int> columnIndices;
        if (zip.Has("coords.npy"))
        {
            // The indices along each dimension, one dimension after the other.
            int[] coordinates = ReadIntegers("coords", (long)dimensions * count);
            rowIndices = dimensions == 1 ? new int[count] : coordinates.AsSpan(0, count);
            columnIndices = coordinates.AsSpan(coordinates.Length - count);
        }
        else
        {
            rowIndices = ReadIntegers("row", count);
            columnIndices = ReadIntegers("col", count);
        }

        var entries = new EntryList(Source, columns, IsComplex);
        for (int k = 0; k < count; k++)
            Add(entries, rowIndices[k], columnIndices[k], k);
        return entries.Build(0, rows);
    }

    /// <summary>
    /// data[d, j] is the entry of column j on the diagonal offsets[d]. What falls outside the matrix is padding.
    /// </summary>
    private LinearOperator FromDiagonals()
    {
        int[] offsets = ReadIntegers("offsets", dataShape[0]);
        long diagonalLength = dataShape[1];
        long storedColumns = Math.Min(columns, diagonalLength);

        var entries = new EntryList(Source, columns, IsComplex);
        for (int d = 0; d < offsets.Length; d++)
        {
            long offset = offsets[d];
            long firstColumn = Math.Max(0, offset);
            long endColumn = Math.Min(storedColumns, rows + offset);
            for (long column = firstColumn; column < endColumn; column++)
                Add(entries, column - offset, column, (d * diagonalLength) + column);
        }

        return entries.Build(0, rows);
    }

    /// <summary>Adds the entry whose value is at the given place in the data.</summary>
    private void Add(EntryList entries, long row, long column, long place)
    {
        if (row < 0 || row >= rows || column < 0 || column >= columns)
            throw Broken($"entry {place} has the index ({row}, {column}), outside the shape {rows} x {columns}");
        double real = data[Parts * place];
        double imaginary = IsComplex ? data[(2 * place) + 1] : 0;
        if (!double.IsFinite(real) || !double.IsFinite(imaginary))
            throw Tensor.NotFinite(Source, [row, column], real + imaginary);
        entries.Add((int)row, (int)column, real, imaginary);
    }

    private CompressedLines ReadStructure(long lines, long lineLength)
    {
        int[] starts = ReadIntegers("indptr", lines + 1);
        int[] indices = ReadIntegers("indices", dataShape[0]);
        var structure = new CompressedLines((int)lines, (int)lineLength, starts, indices);
        return structure.Fault(dataShape[0]) is string fault ? throw Broken(fault) : structure;
    }

    private int[] ReadIntegers(string name, long? count = null)
    {
        Tensor tensor = OpenArray(name);
        if (!tensor.Type.IsInteger)
            throw Broken($"its array '{name}' does not hold integers");
        if (count is not null && tensor.Count != count)
            throw Broken($"its array '{name}' has {tensor.Count} entries, where {count} are needed");

        // Only an array of several dimensions can need reordering.
        int[] integers = tensor.Shape.Length < 2
            ? tensor.ReadAll<int>()
            : Array.ConvertAll(tensor.ReadByRows(), index => (int)index);
        tensor.Source.FinishLayer();
        return integers;
    }

    private MatrixFileException Broken(string cause) =>
        Source.Fail(null, $"the sparse matrix is broken: {cause}. Save it again with scipy.sparse.save_npz.");
}
