using System.Runtime.InteropServices;

namespace NormBound.Distributed;

/// <summary>What every rank must know of each rank's rows. All are zero for a rank that has none.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct BlockFacts(int Rows, int Columns, int RowsOfMagnitudes, int ColumnsOfMagnitudes)
{
    public double Precision { get; init; }

    public bool HasTranspose { get; init; }

    public Traits Traits { get; init; }

    public static BlockFacts[] Share(Ranks ranks, LinearOperator? rows)
    {
        BlockFacts[] own = [rows is null ? default : Of(rows)];
        byte[][] all = ranks.Share(Ranks.Purpose.Stack, MemoryMarshal.AsBytes(own.AsSpan()).ToArray());
        return Array.ConvertAll(all, bytes => MemoryMarshal.Read<BlockFacts>(bytes));
    }

    private static BlockFacts Of(LinearOperator rows) =>
        new(rows.Rows, rows.Columns, rows.Magnitudes?.Rows ?? 0, rows.Magnitudes?.Columns ?? 0)
        {
            Precision = rows.Precision,
            HasTranspose = rows.HasTranspose,
            Traits = rows.Traits,
        };
}
