using PureHDF.VOL.Native;

namespace NormBound.Formats;

/// <summary>
/// A sparse matrix in a MAT-file of version 7.3: a group with the starts of its columns (jc), and unless it is zero,
/// the rows (ir) and the values (data) of its entries. An attribute gives the number of rows.
/// </summary>
internal sealed class MatlabHdf5Sparse : MatrixData
{
    private readonly Hdf5File file;
    private readonly NativeGroup group;
    private readonly long rows;
    private readonly long columns;

    private MatlabHdf5Sparse(Hdf5File file, NativeGroup group, string format)
        : base(file.Source)
    {
        this.file = file;
        this.group = group;
        Format = $"{format} sparse";
        rows = (long)file.AttributesOf(group).Numbers("MATLAB_sparse").FirstOrDefault();
        columns = (Find("jc")?.Shape.DefaultIfEmpty(1).Max() ?? throw Broken("it lacks its columns")) - 1;
    }

    public static Variable Describe(Hdf5File file, NativeGroup group, string path, string format)
    {
        var matrix = new MatlabHdf5Sparse(file, group, format);
        return new Variable(path, Variable.KindOf([matrix.rows, matrix.columns]), () => matrix);
    }

    public override LinearOperator Load()
    {
        Limits.CheckShape(Source, null, rows, columns, storedEntries: long.MaxValue);
        Tensor? data = Find("data")?.Open(Format, byColumns: false);
        IsComplex = data?.Type.IsComplex ?? false;
        double[] values = data?.ReadAll<double>() ?? [];

        var structure = new CompressedLines((int)columns, (int)rows, ReadIntegers("jc"), ReadIntegers("ir"));
        if (structure.Fault(values.Length / Parts) is string fault)
            throw Broken(fault);
        StoredEntries = structure.Entries;
        Limits.CheckShape(Source, null, rows, columns, StoredEntries);
        return structure.Build(Source, values, IsComplex, byColumns: true);
    }

    private Hdf5Dataset? Find(string name)
    {
        if (!file.Checked(() => group.LinkExists(name)))
            return null;
        if (file.Checked(() => group.Get(name)) is not NativeDataset part || !file.IsInThisFile(part))
            throw Broken($"its '{name}' is no array");
        return new Hdf5Dataset(file, part, name);
    }

    private int[] ReadIntegers(string name)
    {
        Tensor? integers = Find(name)?.Open(Format, byColumns: false);
        if (integers is { Type.IsInteger: false })
            throw Broken($"its '{name}' does not hold integers");
        return integers?.ReadAll<int>() ?? [];
    }

    private MatrixFileException Broken(string cause) =>
        Source.Fail(Variable.Place(group.Name), $"the sparse matrix is broken: {cause}. Save it again.");
}
