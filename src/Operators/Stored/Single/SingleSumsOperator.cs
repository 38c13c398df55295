using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static NormBound.SinglePanel;
using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// A dense matrix of floats whose sweeps of six vectors are partly summed in single precision, which is faster and much
/// less exact. All its other products are those of the original. The vectors must be no longer than 2³⁰.
/// </summary>
internal sealed unsafe class SingleSumsOperator : RowOperator
{
    private const double SingleRoundoff = SinglePrecision / 2;

    // With ‖|A|‖ and the images in these ranges, no float overflows, and underflow is far below the rounding.
    private const double MostMagnitude = 1L << 30;
    private const double MostImage = 1L << 60;

    private const int DoublesForAligning = Vectors.CacheLineBytes / sizeof(double);

    private readonly DenseOperator<float> original;
    private readonly Scratch[] blocksOfParts;

    public SingleSumsOperator(DenseOperator<float> original)
        : base(original.Rows, original.Columns)
    {
        this.original = original;
        Parts = original.Parts;
        blocksOfParts = Array.ConvertAll(Parts, _ => new Scratch((Starts * Columns) + DoublesForAligning));
    }

    /// <summary>The tests take both ways on any processor.</summary>
    public bool UsesWideVectors { get; init; } = Vector512.IsHardwareAccelerated;

    internal override Traits Traits => Traits.InMemory with { BestStarts = Starts };

    /// <summary>The columns in whole chunks. The rest are summed in double.</summary>
    private int ChunkedColumns => Columns - (Columns % Chunk);

    public override bool IsSafeLength(double length) => length is >= 1 / MostImage and <= MostImage;

    public override void PassOver(int part, in RowPass pass)
    {
        if (pass.Inputs.Length != Starts || pass.Sums.Length != Starts)
            original.PassOver(part, pass);
        else if (UsesWideVectors)
            PassOver<OneRegister>(part, pass);
        else
            PassOver<TwoRegisters>(part, pass);
    }

    /// <summary>
    /// Rounding x to floats errs by u‖x‖, which A magnifies by its norm alone. The sums err in proportion to ‖|A|‖,
    /// which takes one sweep to bound. A forecast takes ‖|A|‖/‖A‖ to be that of Gaussian entries.
    /// </summary>
    internal override ErrorBound Error(ErrorUse use)
    {
        double ofSums = Times(Terms * SingleRoundoff, 1 + (2 * (Terms + 1) * SingleRoundoff));
        if (use.HasFlag(ErrorUse.Forecast))
        {
            double spread = Math.Sqrt(2 / Math.PI * Rows * Columns) / (Math.Sqrt(Rows) + Math.Sqrt(Columns));
            return original.Error(ErrorUse.Whole) with { Relative = ofSums * spread };
        }

        // The original would remember this from an earlier call, since when its owner may have changed the entries.
        double magnitude = FromMagnitudes(original.Error(ErrorUse.Whole))?.Size ?? double.PositiveInfinity;
        if (magnitude is not (>= 1 / MostMagnitude and <= MostMagnitude))
            return ErrorBound.None;

        // No sum in double is deeper than the original's would be without pieces.
        ErrorBound inDouble = ErrorBound.OfSums(Rows, Columns, Columns, Rows, depth: Math.Max(Rows, Columns) + Chunk);
        double ofTerms = Plus(ofSums, Times(inDouble.Entrywise, 2));

        // Each operation, and each entry of x, may lose the least float. A return is then divided by its image's norm.
        double longerSide = Math.Max(Rows, Columns);
        double lostFloats = 2 * Math.Ceiling((longerSide + magnitude) * Math.Sqrt(longerSide));
        double underflow = Times(lostFloats, float.Epsilon * MostImage);
        return new ErrorBound(
            SingleRoundoff, Times(ofTerms, magnitude), underflow, Entrywise: Plus(ofTerms, SingleRoundoff), magnitude);
    }

    protected override LinearOperator? TakeMagnitudes() => original.Magnitudes;

    /// <summary>Where a vector's entry is among the blocks.</summary>
    private static int PlaceOf(int vector, int column) =>
        (column / Chunk * Block) + (vector * Chunk) + (column % Chunk);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOver<T>(int part, in RowPass pass)
        where T : struct, ISixteenFloats<T>
    {
        double* roomForDots = stackalloc double[(Terms * Block) + DoublesForAligning];
        float* factors = stackalloc float[Terms * Starts];
        using Scratch.Lease blocks = blocksOfParts[part].Rent(count: 2);
        Array.Clear(blocks[1]);
        fixed (double* roomForInputs = blocks[0], roomForSums = blocks[1])
        {
            float* inputs = Vectors.AlignedToLine((float*)roomForInputs);
            double* sums = Vectors.AlignedToLine(roomForSums);
            double* dots = Vectors.AlignedToLine(roomForDots);
            Narrow(pass.Inputs, inputs);
            for (int row = Parts[part].FirstRow; row < Parts[part].EndRow; row += Terms)
            {
                int rows = Math.Min(Terms, Parts[part].EndRow - row);
                fixed (float* entries = original.Row(row))
                {
                    var panel = new SinglePanel(entries, rows, Columns);
                    new Span<double>(dots, rows * Block).Clear();
                    panel.AddDots<T>(inputs, dots);
                    for (int k = 0; k < rows; k++)
                        FinishRow(row + k, dots + (k * Block), pass, factors + (k * Starts));
                    panel.AddRows<T>(factors, sums);
                }
            }

            Collect(sums, pass.Sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Narrow(ReadOnlySpan<double[]> vectors, float* blocks)
    {
        for (int i = 0; i < Starts; i++)
        {
            for (int column = 0; column < ChunkedColumns; column++)
                blocks[PlaceOf(i, column)] = (float)vectors[i][column];
        }
    }

    /// <summary>Sets a row's images and factors, and does its columns after the last chunk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishRow(int row, double* dots, in RowPass pass, float* factors)
    {
        ReadOnlySpan<float> entries = original.Row(row);
        for (int i = 0; i < Starts; i++)
        {
            Vector256<double>* quarters = (Vector256<double>*)(dots + (i * Chunk));
            double dot = Vector256.Sum((quarters[0] + quarters[1]) + (quarters[2] + quarters[3]));
            for (int column = ChunkedColumns; column < Columns; column++)
                dot += entries[column] * pass.Inputs[i][column];
            pass.SetImage(i, row, dot);

            double image = pass.Images[i][row];
            factors[i] = (float)image;
            for (int column = ChunkedColumns; column < Columns; column++)
                pass.Sums[i][column] += entries[column] * image;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(double* blocks, ReadOnlySpan<double[]> sums)
    {
        for (int i = 0; i < Starts; i++)
        {
            for (int column = 0; column < ChunkedColumns; column++)
                sums[i][column] += blocks[PlaceOf(i, column)];
        }
    }
}
