using PureHDF;
using PureHDF.VOL.Native;

namespace NormBound.Formats;

/// <summary>An HDF5 file: groups of datasets, each of which is an array.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The input owns the stream.")]
internal sealed class Hdf5File
{
    // Before the signature a program may keep a block of its own, of this length times a power of two.
    private const int LeastUserBlock = 512;

    private readonly Hdf5Bytes bytes;
    private readonly HashSet<ulong> visited = [];

    public Hdf5File(Source source)
    {
        // The library's own search for the signature misses it behind a block of more than 512 bytes.
        int start = PlaceOfSignature(source.Head);
        Source = HeldCopy.ForSeeking(source);
        bytes = new Hdf5Bytes(Source) { Position = Math.Max(0, start) };
        Root = Checked(() => H5File.Open(bytes, leaveOpen: true));
    }

    public Source Source { get; }

    public NativeFile Root { get; }

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public static bool Recognises(ReadOnlySpan<byte> head) => PlaceOfSignature(head) >= 0;

    public static MatrixData Locate(Source source)
    {
        var file = new Hdf5File(source);
        return Variables.Open(file.Source, file.ListNamed() ?? file.List(file.Root, "", depth: 0), "dataset");
    }

    /// <summary>Takes a step of the library's, and turns its failure into a refusal.</summary>
    public T Checked<T>(Func<T> step) => bytes.Checked(step);

    public Hdf5Attributes AttributesOf(IH5Object item) => new(this, item);

    /// <summary>A group's members; none if they have been given before, since links may go in circles.</summary>
    public IH5Object[] Enter(NativeGroup group, int depth)
    {
        Variable.RequireShallow(Source, depth);
        return IsFirstVisit(group) ? Checked(Members) : [];

        IH5Object[] Members()
        {
            Hdf5Patches.KeepNames(group);
            return [.. group.Children()];
        }
    }

    /// <summary>Links may give one thing several paths.</summary>
    public bool IsFirstVisit(NativeObject item) => visited.Add(AddressOf(item));

    public ulong AddressOf(IH5Object item) => Checked(() => new Hdf5Internals(item)["Reference"]["Value"].Number);

    /// <summary>False for a broken link, and for one into another file, which may not be the one it once was.</summary>
    public bool IsInThisFile(IH5Object item) =>
        item is not IH5UnresolvedLink && Checked(() => new Hdf5Internals(item)["Context"]["File"].Value == Root);

    public Variable Elsewhere(string path) =>
        Variable.Unread(Source, path, VariableKind.Opaque, "a link to another file or to nothing");

    private static int PlaceOfSignature(ReadOnlySpan<byte> head)
    {
        for (int offset = 0; offset < head.Length; offset = Math.Max(LeastUserBlock, 2 * offset))
        {
            if (head[offset..].StartsWith(Signature))
                return offset;
        }

        return -1;
    }

    /// <summary>The dataset of the wanted path and those beside it, without a walk through the whole file.</summary>
    private Variable[]? ListNamed()
    {
        string path = Source.Wanted.Text?.Trim('/') ?? "";
        if (path.Length == 0 || !Checked(() => Root.LinkExists(path)))
            return null;
        if (Checked(() => Root.Get(path)) is not NativeDataset)
            return null;

        string prefix = path[..(path.LastIndexOf('/') + 1)];
        NativeGroup group = prefix.Length == 0 ? Root : Checked(() => (NativeGroup)Root.Get(prefix[..^1]));
        IEnumerable<NativeDataset> datasets = Enter(group, depth: 0).OfType<NativeDataset>();
        return [.. datasets.Select(item => Describe(item, group, prefix + item.Name))];
    }

    private IEnumerable<Variable> List(NativeGroup group, string prefix, int depth)
    {
        IH5Object[] members = Enter(group, depth);
        IEnumerable<string> vectors = members.OfType<NativeDataset>().Where(IsVector).Select(member => member.Name);
        if (SparseParts.Among(vectors, part: "data") is string parts)
        {
            string path = depth == 0 ? "/" : prefix[..^1];
            string place = $"group {Names.QuoteName(path)}";
            return [new Variable(path, VariableKind.Matrix, () => throw Source.Fail(place, parts))];
        }

        return members.SelectMany(item => item switch
        {
            _ when !IsInThisFile(item) => [Elsewhere(prefix + item.Name)],
            NativeGroup inner => List(inner, prefix + item.Name + '/', depth + 1),
            NativeDataset dataset when IsFirstVisit(dataset) => [Describe(dataset, group, prefix + item.Name)],
            _ => [],
        });
    }

    private Variable Describe(NativeDataset item, NativeGroup parent, string path)
    {
        if (!IsInThisFile(item))
            return Elsewhere(path);
        var dataset = new Hdf5Dataset(this, item, path);
        bool isAxis = dataset.Kind == VariableKind.Vector && IsAxis(item, parent);
        return new Variable(path, isAxis ? VariableKind.Axis : dataset.Kind, Open);

        MatrixData Open()
        {
            // Octave, like MATLAB, stores the sides in reverse.
            bool byColumns = AttributesOf(parent).Has("OCTAVE_NEW_FORMAT");
            string framework = AttributesOf(Root).Has("keras_version") ? "keras" : "";
            return dataset.Open($"HDF5 {Names.QuoteName(path)}", byColumns).AsMatrix(path, framework);
        }
    }

    private bool IsVector(NativeDataset item) => Checked(() => item.Space.Dimensions.Count(side => side > 1) < 2);

    /// <summary>The coordinates of netCDF, and the index and the names of the columns of pandas.</summary>
    private bool IsAxis(NativeDataset item, NativeGroup parent) =>
        AttributesOf(item).Text("CLASS") == "DIMENSION_SCALE"
        || (AttributesOf(item).Has("kind") && AttributesOf(parent).Has("pandas_type"));
}
