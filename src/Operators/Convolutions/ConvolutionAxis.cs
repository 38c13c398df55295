namespace NormBound;

/// <summary>
/// The height or the width of a convolution. Output o reads, for tap t, the padded position o·stride + t·dilation. So
/// the positions are dealt by their remainder modulo the stride into phases, in each of which a tap is a plain shift.
/// </summary>
internal sealed class ConvolutionAxis
{
    private readonly int[] remainders;

    /// <param name="size">The pixels of the input.</param>
    /// <param name="taps">The weights of the kernel.</param>
    /// <param name="stride">The step of the kernel.</param>
    /// <param name="dilation">The distance between its weights.</param>
    /// <param name="padding">The positions added on each side, or null for "same".</param>
    /// <param name="mode">What they hold.</param>
    public ConvolutionAxis(int size, int taps, int stride, int dilation, int? padding, PaddingMode mode)
    {
        Guard.Range(size, size >= 1, "at least 1", "The image's side");
        Guard.Range(stride, stride >= 1, "at least 1");
        Guard.Range(dilation, dilation >= 1, "at least 1");
        Guard.Range(padding, padding is null or >= 0, "at least 0");

        long reach = ((taps - 1L) * dilation) + 1;
        long lastStartIfSame = (size - 1L) / stride * stride;
        long added = 2L * padding ?? Math.Max(0, lastStartIfSame + reach - size);
        long padded = size + added;
        string kernelSide = dilation == 1 ? "The kernel's side" : "The dilated kernel's side";
        Guard.Range(padded, padded <= Array.MaxLength, "below 2^31", "The padded image's side");
        Guard.Range(reach, taps >= 1 && reach <= padded, $"from 1 to the padded image's {padded}", kernelSide);

        Size = size;
        Taps = taps;
        Stride = stride;
        Dilation = dilation;
        Before = (int)(added / 2);
        After = (int)(added - Before);
        IsCircular = mode == PaddingMode.Circular;
        Outputs = (int)((padded - reach) / stride) + 1;
        Extent = Outputs + ShiftOf(taps - 1);
        remainders = [.. Enumerable.Range(0, taps).Select(tap => tap * dilation % stride).Distinct()];
        Runs = Array.ConvertAll(remainders, remainder => FindRuns(remainder).ToArray());
    }

    public int Size { get; }

    public int Taps { get; }

    public int Stride { get; }

    public int Dilation { get; }

    /// <summary>The padding at the start.</summary>
    public int Before { get; }

    public int After { get; }

    public bool IsCircular { get; }

    /// <summary>The pixels of the output.</summary>
    public int Outputs { get; }

    /// <summary>The places of one phase that the kernel reads.</summary>
    public int Extent { get; }

    /// <summary>For each phase that the kernel reads, where its pixels lie. The other places are zeros.</summary>
    public Run[][] Runs { get; }

    public int Phases => remainders.Length;

    /// <summary>The most padded positions that hold one pixel.</summary>
    public int Copies => IsCircular ? ((Before + Size + After - 1) / Size) + 1 : 1;

    /// <summary>Whether two taps wrap round onto one pixel, so that their weights add up in one entry.</summary>
    public bool TapsCoincide => IsCircular && Enumerable.Range(1, Taps - 1).Any(apart => apart * Dilation % Size == 0);

    /// <summary>The axis that a 1-D layer lacks.</summary>
    public static ConvolutionAxis Point { get; } = new(1, 1, 1, 1, padding: 0, PaddingMode.Zeros);

    // The remainders repeat with the period of their number.
    public int PhaseOf(int tap) => tap % Phases;

    public int ShiftOf(int tap) => tap * Dilation / Stride;

    private IEnumerable<Run> FindRuns(int remainder)
    {
        long place = IsCircular ? 0 : Math.Max(0, ((long)Before - remainder + Stride - 1) / Stride);
        while (place < Extent)
        {
            long pixel = remainder + (place * Stride) - Before;
            if (IsCircular)
                pixel = ((pixel % Size) + Size) % Size;
            else if (pixel >= Size)
                yield break;

            long count = Math.Min(Extent - place, ((Size - 1 - pixel) / Stride) + 1);
            yield return new Run((int)place, (int)pixel, (int)count);
            place += count;
        }
    }

    /// <summary>Adjacent places of a phase, whose pixels are a stride apart.</summary>
    public readonly record struct Run(int Place, int Pixel, int Count);
}
