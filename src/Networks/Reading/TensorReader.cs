using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Onnx;
using static Onnx.TensorProto.Types;

namespace NormBound.Networks;

/// <summary>Reads the stored tensors of one model.</summary>
internal sealed class TensorReader(string modelPath, Room room)
{
    private const int BitsBelowBfloat = 16;

    public static bool IsReal(DataType type) =>
        type is DataType.Float or DataType.Double or DataType.Float16 or DataType.Bfloat16;

    /// <summary>Refuses a type that is not a plain number.</summary>
    public static int BytesOf(DataType type) => type switch
    {
        DataType.Bool or DataType.Int8 or DataType.Uint8 => 1,
        DataType.Float16 or DataType.Bfloat16 or DataType.Int16 or DataType.Uint16 => 2,
        DataType.Float or DataType.Int32 => 4,
        DataType.Double or DataType.Int64 => 8,
        _ => throw new RefusalException($"tensors of the type {type} are not supported."),
    };

    public Constant Read(TensorProto tensor)
    {
        var type = (DataType)tensor.DataType;
        int[] shape = Room.Shape(tensor.Dims);
        long bytes = (long)Shapes.Size(shape) * BytesOf(type);
        room.Take(Shapes.Size(shape), isConstant: true);

        bool isExternal = tensor.DataLocation == DataLocation.External;
        ReadOnlySpan<byte> raw = isExternal ? External(tensor, bytes) : tensor.RawData.Span;
        double[] entries = raw.IsEmpty ? Listed(tensor, type) : Decode(raw, type);
        if (entries.Length != Shapes.Size(shape) || (!raw.IsEmpty && raw.Length != bytes))
            throw new RefusalException($"its data do not fill the shape {Shapes.Describe(shape)}.");
        return new Constant(shape, entries, type);
    }

    private static double[] Listed(TensorProto tensor, DataType type) => type switch
    {
        DataType.Float => [.. tensor.FloatData.Select(entry => (double)entry)],
        DataType.Double => [.. tensor.DoubleData],
        DataType.Int64 => [.. tensor.Int64Data.Select(entry => (double)entry)],
        DataType.Float16 or DataType.Bfloat16 =>
            Decode(MemoryMarshal.AsBytes<ushort>([.. tensor.Int32Data.Select(bits => (ushort)bits)]), type),
        _ => [.. tensor.Int32Data.Select(entry => (double)entry)],
    };

    private static double[] Decode(ReadOnlySpan<byte> raw, DataType type) => type switch
    {
        DataType.Float => Widen<float>(raw),
        DataType.Double => Widen<double>(raw),
        DataType.Float16 => Widen<Half>(raw),
        DataType.Bfloat16 => Array.ConvertAll(
            Widen<ushort>(raw), bits => (double)BitConverter.UInt32BitsToSingle((uint)bits << BitsBelowBfloat)),
        DataType.Int64 => Widen<long>(raw),
        DataType.Int32 => Widen<int>(raw),
        DataType.Int16 => Widen<short>(raw),
        DataType.Uint16 => Widen<ushort>(raw),
        DataType.Int8 => Widen<sbyte>(raw),
        _ => Widen<byte>(raw),
    };

    private static double[] Widen<T>(ReadOnlySpan<byte> raw)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> stored = MemoryMarshal.Cast<byte, T>(raw);
        double[] entries = new double[stored.Length];
        for (int i = 0; i < entries.Length; i++)
            entries[i] = double.CreateTruncating(stored[i]);
        return entries;
    }

    private static FileInfo FinalTarget(FileInfo file) =>
        file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;

    private byte[] External(TensorProto tensor, long bytes)
    {
        FileInfo file = Beside(Field("location") ?? "");
        long offset = Number("offset") ?? 0;
        if (bytes > Math.Min(file.Length - offset, Array.MaxLength) || (Number("length") ?? bytes) != bytes)
            throw new RefusalException($"{UserText.Quote(file.Name)} does not hold its {bytes} bytes at {offset}.");
        if (bytes == 0)
            return [];

        using FileStream stream = file.OpenRead();
        byte[] data = new byte[bytes];
        stream.Position = offset;
        stream.ReadExactly(data);
        return data;

        string? Field(string key) => tensor.ExternalData.LastOrDefault(entry => entry.Key == key)?.Value;

        long? Number(string key) => Field(key) switch
        {
            null => null,
            string text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long n) => n,
            _ => throw new RefusalException($"the {key} of its external data is not a number."),
        };
    }

    /// <summary>A link counts if it leads to the model's folder, or to where the model's own link does.</summary>
    private FileInfo Beside(string location)
    {
        string name = location.StartsWith("./", StringComparison.Ordinal) ? location[2..] : location;
        string shown = UserText.Quote(location);
        string elsewhere = $"its data are in {shown}, which is not beside the model. Nothing is read from elsewhere.";
        RefusalException.Unless(name.Length > 0 && name.IndexOfAny(['/', '\\', ':', '\0']) < 0, elsewhere);

        var model = new FileInfo(modelPath);
        FileInfo file = FinalTarget(new FileInfo(Path.Combine(model.DirectoryName!, name)));
        string? folder = file.DirectoryName;
        RefusalException.Unless(folder == model.DirectoryName || folder == FinalTarget(model).DirectoryName, elsewhere);
        RefusalException.Unless(file.Exists, $"its data are in {shown}, which is missing. Put it beside the model.");
        return file;
    }
}
