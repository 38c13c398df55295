using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// Up to 16 dense rows of floats, and their products with six vectors. Sums of up to 16 terms are taken in single
/// precision, and then added in double. The columns come in chunks of 16, and a block has 16 numbers for each vector.
/// </summary>
/// <param name="entries">The first row.</param>
/// <param name="rows">Their number.</param>
/// <param name="columns">Their length. Those after the last whole chunk are left out.</param>
internal readonly unsafe struct SinglePanel(float* entries, int rows, int columns)
{
    public const int Starts = 6;
    public const int Terms = 16;
    public const int Chunk = 16;
    public const int Block = Starts * Chunk;

    private const int Piece = Terms * Chunk;

    /// <summary>
    /// Takes a block of the inputs for each chunk, and adds to a block for each row. The 16 numbers of a vector there
    /// add up to its product with the row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDots<T>(float* inputs, double* blocksOfRows)
        where T : struct, ISixteenFloats<T>
    {
        int chunks = columns / Chunk;
        for (nint chunk = 0; chunk < chunks; chunk += Terms)
        {
            int terms = (int)Math.Min(Terms, chunks - chunk);
            for (nint row = 0; row < rows; row++)
            {
                float* first = entries + (row * columns) + (chunk * Chunk);
                AddAlongRow<T>(first, terms, inputs + (chunk * Block), blocksOfRows + (row * Block));
            }
        }
    }

    /// <summary>Takes six factors for each row, and adds the rows times them to a block for each chunk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRows<T>(float* factors, double* blocksOfChunks)
        where T : struct, ISixteenFloats<T>
    {
        float* nextPanel = entries + ((nint)rows * columns);
        for (nint chunk = 0; chunk < columns / Chunk; chunk++)
        {
            double* block = blocksOfChunks + (chunk * Block);
            AddDownRows<T>(entries + (chunk * Chunk), factors, block, ahead: nextPanel + (chunk * Piece));
        }
    }

    /// <summary>It asks for the row's next piece, as the processor does not foresee the jumps between rows.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void AddAlongRow<T>(float* first, int chunks, float* inputs, double* block)
        where T : struct, ISixteenFloats<T>
    {
        T a = default, b = default, c = default, d = default, e = default, f = default;
        float* end = first + (chunks * Chunk);
        for (float* place = first; place < end; place += Chunk)
        {
            Vectors.PrefetchForLater(place + Piece);
            T chunk = T.Load(place);
            a.AddProduct(chunk, inputs);
            b.AddProduct(chunk, inputs + Chunk);
            c.AddProduct(chunk, inputs + (2 * Chunk));
            d.AddProduct(chunk, inputs + (3 * Chunk));
            e.AddProduct(chunk, inputs + (4 * Chunk));
            f.AddProduct(chunk, inputs + (5 * Chunk));
            inputs += Block;
        }

        AddTo(block, a, b, c, d, e, f);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo<T>(double* block, T a, T b, T c, T d, T e, T f)
        where T : struct, ISixteenFloats<T>
    {
        a.AddTo(block);
        b.AddTo(block + Chunk);
        c.AddTo(block + (2 * Chunk));
        d.AddTo(block + (3 * Chunk));
        e.AddTo(block + (4 * Chunk));
        f.AddTo(block + (5 * Chunk));
    }

    /// <summary>These rows are in the cache by now, so it asks for a piece of the next panel meanwhile.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddDownRows<T>(float* first, float* factors, double* block, float* ahead)
        where T : struct, ISixteenFloats<T>
    {
        T a = default, b = default, c = default, d = default, e = default, f = default;
        nint stride = columns;
        float* end = first + (rows * stride);
        for (float* place = first; place < end; place += stride)
        {
            Vectors.PrefetchForLater(ahead);
            T chunk = T.Load(place);
            a.AddMultiple(chunk, factors);
            b.AddMultiple(chunk, factors + 1);
            c.AddMultiple(chunk, factors + 2);
            d.AddMultiple(chunk, factors + 3);
            e.AddMultiple(chunk, factors + 4);
            f.AddMultiple(chunk, factors + 5);
            factors += Starts;
            ahead += Chunk;
        }

        AddTo(block, a, b, c, d, e, f);
    }
}
