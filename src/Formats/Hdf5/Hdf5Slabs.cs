using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace NormBound.Formats;

/// <summary>
/// The bytes of a dataset, row after row. They are fetched in bands of rows, and a matrix's band in tiles of whole
/// chunks. So each chunk is unpacked once, unless a row of chunks is too large to hold.
/// </summary>
internal sealed class Hdf5Slabs : PieceStream
{
    // Enough to pay for a call of the library, which finds its way through the index each time.
    private const long UsualBytes = 1 << 21;

    // A band may take this share of the memory, and an array's length limits it too.
    private const int BandsInMemory = 8;
    private const long MostBandBytes = 1 << 30;

    // A chunk is held packed, and as it grows while it is unpacked, and again in the matrix.
    private const int CopiesOfAChunk = 5;

    private readonly Hdf5File file;
    private readonly NativeDataset dataset;
    private readonly long[] shape;
    private readonly long[] chunk;
    private readonly long rowBytes;
    private readonly bool isFiltered;
    private byte[] band = [];
    private byte[] tile = [];
    private long nextRow;

    public Hdf5Slabs(Hdf5File file, NativeDataset dataset, long[] shape)
    {
        this.file = file;
        this.dataset = dataset;
        this.shape = shape;
        rowBytes = ArrayShape.Count([dataset.Type.Size, .. shape.Skip(1)]);

        isFiltered = file.Checked(() => new Hdf5Internals(dataset)["InternalFilterPipeline"].Exists);
        bool isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        chunk = isChunked ? file.Checked(ChunkShape) : [1, .. shape.Skip(1)];
    }

    private long Rows => shape.Length == 0 ? 1 : shape[0];

    private long ChunkBytes => ArrayShape.Count([dataset.Type.Size, .. chunk]);

    protected override ReadOnlyMemory<byte> NextPiece() => nextRow < Rows && rowBytes > 0 ? ReadBand() : default;

    private long[] ChunkShape()
    {
        long[] sides = Array.ConvertAll(dataset.Layout.Chunks, long.CreateChecked);
        if (sides.Length == 0 || sides.Length != shape.Length || sides.Contains(0))
            throw new InvalidDataException("The chunks do not fit the shape.");
        return sides;
    }

    private ReadOnlyMemory<byte> ReadBand()
    {
        if (!Fits(rowBytes) || !Fits(ChunkBytes, CopiesOfAChunk))
            throw file.Source.Input.TooLarge("one row or one chunk of the dataset", streamingHelps: false);

        long rows = RowsOfNextBand();
        int length = (int)(rows * rowBytes);
        if (band.Length < length)
            band = new byte[length];
        if (shape.Length == 2 && chunk[1] < shape[1])
            ReadTiles(rows);
        else
            ReadBlock(band, length, [nextRow, .. new long[Math.Max(0, shape.Length - 1)]], [rows, .. shape.Skip(1)]);

        nextRow += rows;
        return band.AsMemory(0, length);
    }

    private bool Fits(long bytes, int copies = BandsInMemory) =>
        bytes <= MostBandBytes && file.Source.Input.HasMemoryFor((double)copies * bytes);

    /// <summary>Whole rows of chunks if they fit, and else a part of one.</summary>
    private long RowsOfNextBand()
    {
        long chunkRows = Math.Max(1, UsualBytes / rowBytes / chunk[0]);
        long toEndOfChunks = (chunkRows * chunk[0]) - (nextRow % chunk[0]);
        long rows = Math.Min(toEndOfChunks, Rows - nextRow);
        while (!Fits(rows * rowBytes))
            rows = (rows + 1) / 2;
        return rows;
    }

    private void ReadTiles(long rows)
    {
        int size = dataset.Type.Size;
        long chunksAcross = Math.Max(1, UsualBytes / size / chunk[1] / Math.Max(rows, chunk[0]));
        long tileWidth = chunksAcross * chunk[1];
        for (long first = 0; first < shape[1]; first += tileWidth)
        {
            long width = Math.Min(tileWidth, shape[1] - first);
            int lineBytes = (int)(width * size);
            int length = (int)(rows * lineBytes);
            if (tile.Length < length)
                tile = new byte[length];

            ReadBlock(tile, length, [nextRow, first], [rows, width]);
            for (int row = 0; row < rows; row++)
                Array.Copy(tile, row * lineBytes, band, (row * rowBytes) + (first * size), lineBytes);
        }
    }

    private void ReadBlock(byte[] buffer, int length, long[] starts, long[] sides) => file.Checked(() =>
    {
        ulong[] unsignedStarts = Array.ConvertAll(starts, ulong.CreateChecked);
        ulong[] unsignedSides = Array.ConvertAll(sides, ulong.CreateChecked);
        int rank = shape.Length;
        Selection? block = rank == 0 ? null : new HyperslabSelection(rank, unsignedStarts, unsignedSides);
        var access = new H5DatasetAccess(ChunkCache: new ChunkRow(this));
        dataset.Read(access, buffer.AsSpan(0, length), block);
        return length;
    });

    /// <summary>Keeps the chunks of one block, and checks each: the library lets compressed data end early.</summary>
    private sealed class ChunkRow(Hdf5Slabs slabs) : IReadingChunkCache
    {
        private readonly long chunkBytes = slabs.ChunkBytes;
        private readonly Dictionary<ulong, Memory<byte>> chunks = [];

        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
        {
            if (chunks.TryGetValue(chunkIndex, out Memory<byte> known))
                return known;
            if (!slabs.Fits(chunks.Count * chunkBytes))
                chunks.Clear();

            if (slabs.isFiltered && Hdf5Patches.SkipsFilters(chunkReader, chunkIndex))
                throw new InvalidDataException("A chunk has skipped a filter.");
            Memory<byte> chunk = chunkReader();
            if (chunk.Length != chunkBytes)
                throw new InvalidDataException("A chunk has the wrong length.");
            chunks[chunkIndex] = chunk;
            return chunk;
        }
    }
}
