using System.Text;

namespace NormBound.Formats;

/// <summary>What scipy.sparse.save_npz writes: a zip of NumPy arrays, in the layout csr, csc, coo, bsr or dia.</summary>
internal sealed class SciPySparse(ZipReader zip, Source source) : MatrixData(source)
{
    private int rows;
    private int columns;
    private long[] dataShape = [];
    private double[] data = [];

    public static bool Recognises(ZipReader zip) =>
        zip.HasArray("shape") && zip.HasArray("data") && (zip.HasArray("indptr") || zip.HasArray("col") || zip.HasArray("coords") || zip.HasArray("offsets"));

    public override LinearOperator Load()
    {
        string layout = ReadLayout();
        Tensor values = zip.OpenArray("data");
        (dataShape, IsComplex, Format) = (values.Shape, values.Type.IsComplex, $"SciPy sparse {layout} {values.Type}");
        StoredEntries = values.Count / Parts;
        if (dataShape.Length != layout switch { "bsr" => 3, "dia" => 2, _ => 1 })
            throw Broken($"its data has the shape {Tensor.Describe(dataShape)}");

        // A sparse array of one dimension is stored as a row.
        int[] shape = ReadIntegers("shape");
        (rows, columns) = shape switch
        {
            [int length] => (1, length),
            [int height, int width] => (height, width),
            _ => throw Source.Fail(null, $"the sparse array has {shape.Length} dimensions. Save a 2-D one."),
        };
        Limits.CheckShape(Source, null, rows, columns, StoredEntries);
        values.MayHoldPadding = layout == "dia";

        data = Whole(values, values.ReadByRows);
        LinearOperator matrix = layout switch
        {
            "csr" or "csc" when !IsComplex => Compressed(byColumns: layout == "csc"),
            "csr" or "csc" or "bsr" => Blocks(byColumns: layout == "csc"),
            "coo" => Coordinates(shape.Length),
            _ => Diagonals(),
        };
        data = [];
        return matrix;
    }

    private static T Whole<T>(Tensor tensor, Func<T> read)
    {
        T result = read();
        tensor.Source.FinishLayer();
        return result;
    }

    private string ReadLayout()
    {
        Tensor text = zip.OpenArray("format");
        string layout = text.Type is { Kind: NumberKind.Text, Size: <= 64 }
            ? Encoding.Latin1.GetString(Whole(text, () => text.Source.Take(text.Type.Size, "the name of its layout"))).Replace("\0", "")
            : "";
        return layout is "csr" or "csc" or "coo" or "bsr" or "dia" ? layout : throw Broken($"its layout {Quote(layout)} is none of csr, csc, coo, bsr and dia");
    }

    private int[] ReadIntegers(string name, long? count = null)
    {
        Tensor tensor = zip.OpenArray(name);
        if (tensor.Type.Kind is not (NumberKind.Signed or NumberKind.Unsigned))
            throw Broken($"its array '{name}' does not hold integers");
        if (tensor.Count != (count ?? tensor.Count))
            throw Broken($"its array '{name}' has {tensor.Count} entries, where {count} are needed");
        return tensor.Shape.Length < 2 ? Whole(tensor, tensor.ReadAll<int>) : Array.ConvertAll(Whole(tensor, tensor.ReadByRows), index => (int)index);
    }

    private (int[] Starts, int[] Indices) ReadStructure(int lines, int lineLength)
    {
        int[] starts = ReadIntegers("indptr", lines + 1), indices = ReadIntegers("indices", dataShape[0]);
        if (starts[0] != 0 || starts[^1] > indices.Length || !SparseOperator.IsAscending(starts))
            throw Broken("its array 'indptr' does not rise from 0 to the number of entries");
        RequireIndices("indices", indices.AsSpan(0, starts[^1]), lineLength);
        return (starts, indices);
    }

    private void RequireIndices(string name, ReadOnlySpan<int> indices, int limit)
    {
        if (indices.IndexOfAnyExceptInRange(0, limit - 1) is int bad and >= 0)
            throw Broken($"entry {bad} of its array '{name}' is {indices[bad]}, outside 0 to {limit - 1}");
    }

    private LinearOperator Compressed(bool byColumns)
    {
        (int lines, int length) = byColumns ? (columns, rows) : (rows, columns);
        (int[] starts, int[] indices) = ReadStructure(lines, length);
        var stored = new SparseOperator(lines, length, starts, indices, data);
        return byColumns ? stored.Transpose() : stored;
    }

    /// <summary>Compressed rows or columns of dense blocks, which for csr and csc are single entries.</summary>
    private LinearOperator Blocks(bool byColumns)
    {
        (long height, long width) = dataShape is [_, long r, long c] ? (r, c) : (1, 1);
        if (height < 1 || width < 1 || rows % height != 0 || columns % width != 0)
            throw Broken($"blocks of {height} x {width} do not tile the shape {rows} x {columns}");
        (int[] starts, int[] indices) = byColumns ? ReadStructure(columns, rows) : ReadStructure((int)(rows / height), (int)(columns / width));
        var entries = new EntryList(Source.Input, columns, IsComplex);
        for (int line = 0; line < starts.Length - 1; line++)
        {
            for (long k = starts[line] * height * width; k < starts[line + 1] * height * width; k++)
            {
                long along = (line * height) + (k / width % height), across = (indices[k / (height * width)] * width) + (k % width);
                Add(entries, byColumns ? across : along, byColumns ? along : across, k);
            }
        }

        return entries.Build(0, rows);
    }

    private LinearOperator Coordinates(int dimensions)
    {
        int count = (int)StoredEntries;
        int[] both = zip.HasArray("coords") ? ReadIntegers("coords", (long)dimensions * count) : [];
        ReadOnlySpan<int> down = !zip.HasArray("coords") ? ReadIntegers("row", count) : dimensions == 1 ? new int[count] : both.AsSpan(0, count);
        ReadOnlySpan<int> across = !zip.HasArray("coords") ? ReadIntegers("col", count) : both.AsSpan(both.Length - count);
        RequireIndices("row", down, rows);
        RequireIndices("col", across, columns);
        var entries = new EntryList(Source.Input, columns, IsComplex);
        for (int k = 0; k < count; k++)
            Add(entries, down[k], across[k], k);
        return entries.Build(0, rows);
    }

    /// <summary>data[d, j] is the entry of column j on the diagonal offsets[d]. What falls outside the matrix is padding.</summary>
    private LinearOperator Diagonals()
    {
        int[] offsets = ReadIntegers("offsets", dataShape[0]);
        var entries = new EntryList(Source.Input, columns, IsComplex);
        for (int d = 0; d < offsets.Length; d++)
        {
            for (long column = Math.Max(0, offsets[d]); column < Math.Min(Math.Min(columns, dataShape[1]), (long)rows + offsets[d]); column++)
                Add(entries, column - offsets[d], column, (d * dataShape[1]) + column);
        }

        return entries.Build(0, rows);
    }

    private void Add(EntryList entries, long row, long column, long place)
    {
        double real = data[Parts * place], imaginary = IsComplex ? data[(2 * place) + 1] : 0;
        if (!double.IsFinite(real) || !double.IsFinite(imaginary))
            throw Source.Fail($"index ({row}, {column})", "the entry is NaN or infinite, so the matrix has no norm. Replace it with a number.");
        entries.Add((int)row, (int)column, real, imaginary);
    }

    private MatrixFileException Broken(string cause) => Source.Fail(null, $"the sparse matrix is broken: {cause}. Save it again with scipy.sparse.save_npz.");
}
