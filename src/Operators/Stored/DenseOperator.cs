using System.Runtime.CompilerServices;

namespace NormBound;

/// <summary>
/// Rows of doubles or floats, one after another. Products are always made in double. Long sums are cut into
/// pieces, so that their error grows with the square root of their length.
/// </summary>
internal sealed unsafe class DenseOperator<T> : RowOperator
    where T : unmanaged
{
    private const int Group = RowGroup<T, Signed>.Size;
    private const int Width = RowGroup<T, Signed>.Width;

    // Adding up pieces this long costs a few percent at most. Every vector width divides them.
    private const int LeastSegment = 512;
    private const int LeastPanel = 256;

    // The lanes of a vector, and the entries left over at the end of a row.
    private const int SegmentEndRoundings = 24;

    // A matrix with fewer entries comes from the cache, and several starts only add arithmetic.
    private const long LeastEntriesForSeveralStarts = 1 << 21;

    // A run with sums in single precision keeps its vectors, which must be small beside the matrix.
    private const int LeastSideForSingleSums = 1024;

    private readonly Storage<T> entries;
    private readonly bool dropsSigns;
    private readonly int segmentColumns;
    private readonly int panelRows;
    private readonly Scratch[] panelSums;

    public DenseOperator(int rows, int columns, Storage<T> entries, bool dropsSigns = false)
        : base(rows, columns)
    {
        this.entries = entries;
        this.dropsSigns = dropsSigns;
        segmentColumns = PieceLength(columns, LeastSegment);
        panelRows = PieceLength(rows, LeastPanel);
        Parts = SplitEvenly((long)rows * columns);
        panelSums = Array.ConvertAll(Parts, _ => new Scratch(columns));
    }

    internal override Traits Traits =>
        Traits.InMemory with { BestStarts = (long)Rows * Columns >= LeastEntriesForSeveralStarts ? Width : 1 };

    internal override LinearOperator? Coarse =>
        this is DenseOperator<float> floats && !dropsSigns && IsWorthSingleSums ? new SingleSumsOperator(floats) : null;

    private bool IsWorthSingleSums => Traits.BestStarts > 1 && Math.Min(Rows, Columns) >= LeastSideForSingleSums;

    /// <summary>The bound holds for any width of vector from 2 up, and any number of cores.</summary>
    public static ErrorBound ErrorOfShape(int rows, int columns)
    {
        int segment = PieceLength(columns, LeastSegment);
        int panel = PieceLength(rows, LeastPanel);
        double alongRow = Math.Min(columns, (segment / 2) + SegmentEndRoundings + ((columns - 1) / segment));
        double alongColumn = Math.Min(rows, panel + ((rows - 1) / panel) + MostParts);
        return ErrorBound.OfSums(rows, columns, perRow: columns, perColumn: rows, Math.Max(alongRow, alongColumn));
    }

    /// <summary>The entries of one row, in place.</summary>
    public ReadOnlySpan<T> Row(int row) => entries.Slice((long)row * Columns, Columns);

    public override void PassOver(int part, in RowPass pass)
    {
        (int firstRow, int endRow, _, _) = Parts[part];
        if (pass.Sums.IsEmpty || endRow - firstRow <= panelRows)
        {
            PassOverRows(firstRow, endRow, pass);
            return;
        }

        using Scratch.Lease panel = panelSums[part].Rent(pass.Sums.Length);
        var intoPanel = new RowPass(pass.Inputs, pass.Images, pass.Carries, panel.Block);
        for (long row = firstRow; row < endRow; row += panelRows)
        {
            foreach (double[] sum in panel.Block)
                Array.Clear(sum);
            PassOverRows((int)row, (int)Math.Min(row + panelRows, endRow), intoPanel);
            for (int j = 0; j < pass.Sums.Length; j++)
                Vectors.AddScaled(1, panel[j], pass.Sums[j]);
        }
    }

    public override LinearOperator ModuliOfPairs() => new DenseModuli<T>(Rows, Columns / 2, entries);

    internal override ErrorBound Error(ErrorUse use) => ForUse(ErrorOfShape(Rows, Columns), use);

    protected override LinearOperator TakeMagnitudes() =>
        new DenseOperator<T>(Rows, Columns, entries, dropsSigns: true);

    private static int PieceLength(int length, int least) => least * (int)Math.Ceiling(Math.Sqrt(length) / least);

    private void PassOverRows(int firstRow, int endRow, in RowPass pass)
    {
        if (dropsSigns)
            PassOverRows<Unsigned>(firstRow, endRow, pass);
        else
            PassOverRows<Signed>(firstRow, endRow, pass);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOverRows<TSigns>(int firstRow, int endRow, in RowPass pass)
        where TSigns : struct, ISigns
    {
        double* values = stackalloc double[Width * Group];
        fixed (T* origin = entries)
        {
            for (int row = firstRow; row < endRow; row += Group)
            {
                int count = Math.Min(Group, endRow - row);
                var group = new RowGroup<T, TSigns>(origin + ((long)row * Columns), count, Columns);
                SetImages(group, row, count, pass, values);
                AddToSums(group, row, count, pass, values);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetImages<TSigns>(in RowGroup<T, TSigns> group, int row, int count, in RowPass pass, double* dots)
        where TSigns : struct, ISigns
    {
        int first = 0;
        while (first < pass.Inputs.Length)
        {
            int width = pass.Inputs.Length - first >= Width ? Width : 1;
            group.Dot(pass.Inputs.Slice(first, width), segmentColumns, dots);
            for (int i = 0; i < width; i++)
            {
                for (int k = 0; k < count; k++)
                    pass.SetImage(first + i, row + k, dots[(i * Group) + k]);
            }

            first += width;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToSums<TSigns>(
        in RowGroup<T, TSigns> group, int row, int count, in RowPass pass, double* factors)
        where TSigns : struct, ISigns
    {
        int first = 0;
        while (first < pass.Sums.Length)
        {
            int width = pass.Sums.Length - first >= Width ? Width : 1;
            for (int j = 0; j < width; j++)
            {
                // The rows that fill up a short group get a coefficient of zero.
                for (int k = 0; k < Group; k++)
                    factors[(j * Group) + k] = k < count ? pass.Images[first + j][row + k] : 0;
            }

            group.AddTo(pass.Sums.Slice(first, width), factors);
            first += width;
        }
    }
}
