namespace NormBound.Formats;

/// <summary>
/// Adds up repeated entries. Each may have been rounded as it was read, and where they cancel, that loss can be large
/// beside their sum. The matrix then states it as a part of its error, or is refused.
/// </summary>
internal sealed class RepeatSums(Source source)
{
    // A larger loss, relative to the largest entry, would show in the digits of the bounds.
    private const double MostRelativeLoss = 1e-8;

    // From here on, not every integer is a double.
    private const double LeastLargeInteger = 1L << 53;

    private readonly Numbers numbers = source.Input.Numbers;

    // The Frobenius norm of the losses.
    private double loss;

    public static bool IsSmallInteger(double value) => double.IsInteger(value) && Math.Abs(value) < LeastLargeInteger;

    /// <summary>The terms are overwritten.</summary>
    public double Sum(Span<double> terms)
    {
        double lost = numbers.HasDecimals || numbers.HasLongNumbers ? LossOf(terms) : 0;
        double sum = ExactSum.Of(terms);
        if (!double.IsFinite(sum))
            throw Refusal("add up to more than the range of a double. Scale the matrix down.");

        // Every entry is allowed this much anyway.
        if (lost > Vectors.Epsilon * Math.Abs(sum))
            loss = Upward.Hypot(loss, lost);
        return sum;
    }

    /// <summary>How far the matrix of these merged entries may be from the one written, relative to its norm.</summary>
    public double RelativeLoss(ReadOnlySpan<double> entries)
    {
        if (loss == 0)
            return 0;
        double largest = 0;
        foreach (double entry in entries)
            largest = Math.Max(largest, Math.Abs(entry));
        if (loss > MostRelativeLoss * largest)
            throw Refusal("cancel down to digits that a double does not hold. Add them up, and save the matrix again.");

        // The norm of the matrix as written is at least half of the largest entry here.
        return Upward.Times(2, loss / largest);
    }

    private double LossOf(Span<double> terms)
    {
        terms.Sort((a, b) => Math.Abs(a).CompareTo(Math.Abs(b)));
        double lost = 0;
        int copies = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            // Short numbers that are read as opposites were written as opposites, so their losses cancel too.
            copies += numbers.HasLongNumbers ? 1 : Math.Sign(terms[i]);
            double magnitude = Math.Abs(terms[i]);
            if (i + 1 < terms.Length && Math.Abs(terms[i + 1]) == magnitude)
                continue;
            if (numbers.HasLongNumbers || !IsSmallInteger(magnitude))
                lost = Upward.Plus(lost, Upward.Times(Math.Abs(copies), Upward.Times(magnitude, Upward.UnitRoundoff)));
            copies = 0;
        }

        return lost;
    }

    private MatrixFileException Refusal(string cause) => source.Fail(null, $"repeated entries {cause}");
}
