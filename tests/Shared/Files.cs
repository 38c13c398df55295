using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace NormBound.Tests;

/// <summary>Writes matrix files from their specifications, sharing no code with the readers.</summary>
internal static class Files
{
    public static byte[] Text(string text) => Encoding.UTF8.GetBytes(text);

    public static string Spell(double value, string format = "R") => value.ToString(format, CultureInfo.InvariantCulture);

    public static byte[] Npy(string descr, string shape, IEnumerable<byte> data, bool fortran = false, int version = 1)
    {
        byte[] header = Text($"{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': {shape}, }}".PadRight(117) + "\n");
        return [0x93, .. "NUMPY"u8, (byte)version, 0, .. BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)], .. header, .. data];
    }

    public static byte[] Npy(Matrix<double> matrix, bool fortran = false) => Npy(
        "<f8", $"({matrix.RowCount}, {matrix.ColumnCount})", (fortran ? matrix.ToColumnMajorArray() : matrix.ToRowMajorArray()).SelectMany(BitConverter.GetBytes), fortran);

    public static byte[] Safetensors(string header, IEnumerable<byte> data) => [.. BitConverter.GetBytes((long)Text(header).Length), .. Text(header), .. data];

    public static byte[] Coordinate(int rows, int columns, IEnumerable<(int Row, int Column, double Value)> entries) => Text(
        $"%%MatrixMarket matrix coordinate real general\n{rows} {columns} {entries.Count()}\n" + string.Concat(entries.Select(e => $"{e.Row + 1} {e.Column + 1} {Spell(e.Value)}\n")));

    public static byte[] Gzip(byte[] content, CompressionLevel level = CompressionLevel.Optimal) => Build(output =>
    {
        using var gzip = new GZipStream(output, level);
        gzip.Write(content);
    });

    public static byte[] Zip(bool compressed, params (string Name, byte[] Content)[] members) => Build(output =>
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create);
        foreach ((string name, byte[] content) in members)
        {
            using Stream entry = zip.CreateEntry(name, compressed ? CompressionLevel.Optimal : CompressionLevel.NoCompression).Open();
            entry.Write(content);
        }
    });

    public static byte[] Tar(params (string Name, byte[] Content)[] members) => Build(output =>
    {
        using var tar = new TarWriter(output);
        foreach ((string name, byte[] content) in members)
            tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(content) });
    });

    private static byte[] Build(Action<Stream> write)
    {
        var output = new MemoryStream();
        write(output);
        return output.ToArray();
    }

    /// <summary>A stream that cannot seek, and gives a few bytes at a time.</summary>
    internal sealed class Pipe(byte[] content) : MemoryStream(content)
    {
        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer) => base.Read(buffer[..Math.Min(buffer.Length, 61)]);
    }
}
