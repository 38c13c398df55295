namespace NormBound.Formats;

/// <summary>
/// Recognises a file by its content, opens what it is packed in, and reads up to the matrix's first entry.
/// </summary>
internal static class FormatDetector
{
    public static MatrixData Locate(Source source)
    {
        if (source.Head.IsEmpty)
            throw source.Fail(null, "the file is empty. Check what wrote it.");

        var file = new Glimpse(source);
        FileFormat format = FormatTable.Rows.First(row => row.Signature(file));
        if (source.Wanted.MustMatch && !format.UsesName)
            throw source.Wanted.IfUnused?.Invoke() ?? NothingToChoose(source);

        MatrixData data = format.Reader(file);
        ReadOptions options = source.Input.Options;
        if (options.NamedLayer is not null && data is not KernelData)
            throw NotAKernel(data.Source);
        if (options.ListsEntries && data.ArrayName is not null)
            return new ListedArray(data) { Type = data.Type };
        if (options.ListsEntries && data is not (TableData or MatrixLiteral or ListedArray or Listing))
            throw NotATable(data.Source);
        return data;
    }

    private static MatrixFileException NotAKernel(Source source) => source.Fail(
        null, "--conv needs a real 3-D or 4-D array in a binary file, and this is not one. Drop --conv.");

    private static MatrixFileException NotATable(Source source) => source.Fail(
        null, "--layout is for text tables, sheets and arrays. This format says where its entries are, so drop it.");

    private static MatrixFileException NothingToChoose(Source source) =>
        source.Fail(null, "--name chooses an array of an archive, and this file holds only one matrix. Drop --name.");
}
