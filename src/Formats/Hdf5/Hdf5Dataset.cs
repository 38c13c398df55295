using PureHDF;
using PureHDF.VOL.Native;

namespace NormBound.Formats;

/// <summary>
/// An array in an HDF5 file. The library only fetches its bytes, which are decoded as any other array's are. What it
/// is known to fetch wrongly is refused.
/// </summary>
internal sealed class Hdf5Dataset
{
    public const string Recipe = "save the matrix in Python: numpy.save('A.npy', h5py.File(FILE)[NAME][()])";

    // The filters deflate, shuffle and Fletcher-32.
    private const ulong LastReadFilter = 3;

    // In an index of version 4: that the chunks at the edges have not been filtered.
    private const ulong UnfilteredEdges = 1;

    private readonly Hdf5File file;
    private readonly NativeDataset dataset;
    private readonly Hdf5Internals messages;
    private readonly string path;

    public Hdf5Dataset(Hdf5File file, NativeDataset dataset, string path)
    {
        this.file = file;
        this.dataset = dataset;
        this.path = path;
        messages = new Hdf5Internals(dataset);
        Type = file.Checked(() => Hdf5Types.Of(dataset.Type, messages["InternalDataType"]));

        bool isNull = dataset.Space.Type == H5DataspaceType.Null;
        Shape = isNull ? [0] : Array.ConvertAll(dataset.Space.Dimensions, long.CreateSaturating);
    }

    /// <summary>Null if the elements are not numbers that are read.</summary>
    public ElementType? Type { get; }

    /// <summary>The sides, with the one that runs fastest last.</summary>
    public long[] Shape { get; }

    public VariableKind Kind
    {
        get
        {
            VariableKind ofNumbers = Variable.KindOf(Shape);
            if (Type is not null || ofNumbers >= VariableKind.Scalar)
                return ofNumbers;
            bool isText = dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;
            return isText ? VariableKind.NoNumbers : VariableKind.Opaque;
        }
    }

    /// <param name="format">What to call the format.</param>
    /// <param name="byColumns">Whether the sides are stored in reverse, as MATLAB's are.</param>
    public Tensor Open(string format, bool byColumns)
    {
        string? obstacle = file.Checked(Obstacle);
        string place = $"dataset {Names.QuoteName(path)}";
        if (dataset.Type is { Class: H5DataTypeClass.Opaque, Size: <= 2 })
            throw file.Source.Fail(place, $"{NumPyType.Untyped}.");
        if (obstacle is not null)
            throw file.Source.Fail(place, $"{obstacle}. Instead, {Recipe}");

        // A plain array lies in the file as it is. Chunks may be compressed, or never have been written.
        double bytes = (double)dataset.Type.Size * ArrayShape.Count(Shape);
        bool isBacked = bytes <= file.Source.Seekable!.Length;
        if (!isBacked && bytes > Limits.UnpackedBytes)
            throw file.Source.UnpacksTooLarge();
        if (file.Source.Input.Options is { Streaming: false, IsSurvey: false })
            file.Source.Input.RequireMemoryForMatrix(bytes);

        var packing = new Packing("") { Length = isBacked ? (long)bytes : null };
        Source content = file.Source.Unpack(new Hdf5Slabs(file, dataset, Shape), packing);
        long[] shape = byColumns ? [.. Shape.Reverse()] : Shape;
        var values = new NetCdfValues(content.Input, file.AttributesOf(dataset), Type!);
        return new Tensor(content, format, values.Type, shape, byColumns, endsSource: false) { Attributes = values };
    }

    private static long ChunksAlong(long side, ulong chunk) => (long)Math.Ceiling((double)side / chunk);

    /// <summary>Why the dataset cannot be read, or null if it can.</summary>
    private string? Obstacle()
    {
        if (Type is null)
            return "its elements are not plain integers, floats or complex numbers";
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || messages["InternalExternalFileList"].Exists)
            return "its entries lie in other datasets or files, which are not read";

        Hdf5Internals pipeline = messages["InternalFilterPipeline"];
        foreach (Hdf5Internals filter in pipeline.Exists ? pipeline["FilterDescriptions"].Items : [])
        {
            if (filter["Identifier"].Number > LastReadFilter)
                return $"its filter {filter["Identifier"].Number} {Quote($"{filter["Name"].Value}")} is not read";
        }

        Hdf5Internals layout = messages["InternalDataLayout"];
        if (dataset.Layout.Class != H5DataLayoutClass.Chunked)
            return null;

        // A chunk that was written takes more than a byte of the file.
        long chunks = ArrayShape.Count(Shape.Zip(dataset.Layout.Chunks, ChunksAlong));
        if (chunks > Math.Max(Limits.UnbackedChunks, file.Source.Seekable!.Length))
            return $"most of its {chunks} chunks were never written, and so many are past the limit";
        if (layout.ClassName != "DataLayoutMessage4")
            return null;
        if (!dataset.Space.MaxDimensions.SequenceEqual(dataset.Space.Dimensions))
            return "it has a maxshape above its shape in the newest file format, and such chunks are not read";
        bool hasUnfilteredEdges = (layout["Properties"]["Flags"].Number & UnfilteredEdges) != 0;
        return hasUnfilteredEdges ? "the chunks at its edges are stored unfiltered, which is not read" : null;
    }
}
