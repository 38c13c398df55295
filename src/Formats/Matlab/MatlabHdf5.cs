using PureHDF;
using PureHDF.VOL.Native;

namespace NormBound.Formats;

/// <summary>
/// Lists the variables of a MAT-file of version 7.3, which is an HDF5 file behind MATLAB's header. Attributes give the
/// classes. A struct and a sparse matrix are groups, and a cell array holds references.
/// </summary>
internal sealed class MatlabHdf5(Hdf5File file)
{
    private const int MostReferences = 1 << 20;

    // What references lead to, by its address.
    private readonly Dictionary<ulong, IH5Object> stored = [];

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head.Length >= MatFile.HeaderBytes
        && head[MatFile.VersionOffset..] is [0, 2, (byte)'I', (byte)'M', ..] or [2, 0, (byte)'M', (byte)'I', ..];

    public static MatrixData Locate(Source source)
    {
        var file = new Hdf5File(source);
        var lister = new MatlabHdf5(file);

        // Names that start with # are MATLAB's own stores, which references lead into.
        IH5Object[] members = file.Enter(file.Root, depth: 0);
        if (Array.Find(members, item => item.Name == "#refs#") is NativeGroup store && file.IsInThisFile(store))
        {
            foreach (IH5Object item in file.Enter(store, depth: 1).Where(file.IsInThisFile))
                lister.stored[file.AddressOf(item)] = item;
        }

        IEnumerable<Variable> variables = members
            .Where(item => !item.Name.StartsWith('#'))
            .SelectMany(item => lister.List(item, item.Name, depth: 1));
        return Variables.Open(file.Source, variables, "variable");
    }

    private IEnumerable<Variable> List(IH5Object item, string path, int depth)
    {
        Variable.RequireShallow(file.Source, depth);
        if (!file.IsInThisFile(item))
            return [file.Elsewhere(path)];
        if (file.AttributesOf(item).Has("MATLAB_empty"))
            return [Variable.Unread(file.Source, path, VariableKind.NoNumbers, "an empty array")];

        string className = ClassOf(item);
        bool isNumeric = className is "double" or "single" or "logical" || Variable.IntegerClasses.Contains(className);
        string format = $"MATLAB 7.3 {Names.QuoteName(path)}";
        return item switch
        {
            NativeGroup group when file.AttributesOf(group).Has("MATLAB_sparse") =>
                [MatlabHdf5Sparse.Describe(file, group, path, format)],
            NativeGroup group when className == "struct" => ListFields(group, path, depth),
            NativeDataset cells when className == "cell" =>
                ListReferred(cells, (index, _) => Variable.CellPath(path, index), depth),
            NativeDataset dataset when isNumeric => [Full(new Hdf5Dataset(file, dataset, path), path, format)],
            _ => [Variable.Unread(file.Source, path, MatFile.KindOfObject(className), $"of class {Quote(className)}")],
        };
    }

    private static Variable Full(Hdf5Dataset dataset, string path, string format) =>
        new(path, dataset.Kind, () => dataset.Open(format, byColumns: true).AsMatrix(path));

    private string ClassOf(IH5Object item) => file.AttributesOf(item).Text("MATLAB_class");

    /// <summary>In an array of structs, a field has no class, and holds a reference for each element.</summary>
    private IEnumerable<Variable> ListFields(NativeGroup group, string path, int depth) =>
        file.Enter(group, depth).SelectMany(item =>
        {
            bool isOfArray = item is NativeDataset { Type.Class: H5DataTypeClass.Reference } && ClassOf(item) == "";
            return isOfArray
                ? ListReferred((NativeDataset)item, (i, count) => Variable.FieldPath(path, i, count, item.Name), depth)
                : List(item, $"{path}.{item.Name}", depth + 1);
        });

    private IEnumerable<Variable> ListReferred(NativeDataset references, Func<long, long, string> pathOf, int depth)
    {
        if (!file.IsFirstVisit(references))
            return [];
        long count = ArrayShape.Count(references.Space.Dimensions.Select(long.CreateSaturating));
        if (count > MostReferences)
            return [Variable.Unread(file.Source, pathOf(0, 1), VariableKind.Opaque, "in too large an array")];

        var targets = new NativeObjectReference1[(int)count];
        file.Checked(() =>
        {
            references.Read(targets.AsSpan());
            return targets;
        });
        return targets.SelectMany((target, index) =>
            List(Follow(target), pathOf(index, targets.Length), depth + 1));
    }

    private IH5Object Follow(NativeObjectReference1 reference)
    {
        ulong address = file.Checked(() => Hdf5Patches.AddressOf(reference));
        return stored.GetValueOrDefault(address) ?? file.Checked(() => file.Root.Get(reference));
    }
}
