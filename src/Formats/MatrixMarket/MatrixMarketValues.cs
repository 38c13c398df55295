using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>The values of a general Matrix Market array. A complex entry gives two, in one read.</summary>
internal sealed class MatrixMarketValues(MatrixMarket reader)
    : ValueReader(reader.Lines.Source, reader.Header.Entries * reader.Header.ValuesPerLine)
{
    // A digit and what ends it.
    private const int LeastBytesPerValue = 2;

    private readonly int parts = reader.Header.ValuesPerLine;

    // What the line reader holds is not counted, so a small file just grows.
    public override bool IsBacked => Source.Remaining / LeastBytesPerValue >= Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(Span<double> values)
    {
        for (int i = 0; i < values.Length; i += parts)
        {
            reader.Next(out MatrixMarketEntry entry);
            values[i] = entry.Real;
            if (parts == 2)
                values[i + 1] = entry.Imaginary;
        }
    }

    public override void End() => reader.Next(out _);
}
