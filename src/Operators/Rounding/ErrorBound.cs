using static NormBound.Upward;

namespace NormBound;

/// <summary>
/// A true bound on the error of an operator's products. For every x, and for Aᵀ as for A:
/// <code>
///     ‖computed − Ax‖ ≤ (Relative·‖A‖ + Absolute)·‖x‖ + Underflow
/// </code>
/// Every rule by which errors arise and combine is here; docs/why/rounding.md derives them.
/// </summary>
/// <param name="Relative">The part that is relative to the operator's own norm.</param>
/// <param name="Absolute">The part that is relative to terms inside it, which may have cancelled.</param>
/// <param name="Underflow">The part that does not shrink with x.</param>
/// <param name="Entrywise">
/// Apart from underflow, each entry errs by at most this times that of B|x|, for B the operator's
/// <see cref="LinearOperator.Magnitudes"/>; and so do the products of B itself.
/// </param>
/// <param name="Size">An upper bound on ‖A‖, or infinity.</param>
internal readonly record struct ErrorBound(
    double Relative, double Absolute, double Underflow, double Entrywise, double Size)
{
    /// <summary>
    /// The entry that was meant may be a decimal, a long integer, or a sum of them, which the stored double only nears.
    /// </summary>
    public const int RoundingsOfEntry = 4;

    private const double Unknown = double.PositiveInfinity;

    /// <summary>No bound at all.</summary>
    public static ErrorBound None => new(Relative: 0, Absolute: Unknown, Underflow: 0, Unknown, Unknown);

    public static ErrorBound OfIdentity => new(Relative: 0, Absolute: 0, Underflow: 0, Entrywise: 0, Size: 1);

    public bool IsFinite => double.IsFinite(Relative + Absolute + Underflow);

    /// <summary>The error for a unit vector, apart from underflow, with the size in place of the norm.</summary>
    public double AtFullSize => Plus(Times(Relative, Size), Absolute);

    /// <summary>Products of which nothing is known but their declared precision.</summary>
    public static ErrorBound Declared(double precision, int rows, int columns)
    {
        double underflow = ((double)rows + columns) * double.Epsilon;
        return new ErrorBound(precision, Absolute: 0, underflow, Entrywise: Unknown, Size: Unknown);
    }

    /// <summary>Products that add up stored entries times those of x.</summary>
    /// <param name="rows">The length of Ax.</param>
    /// <param name="columns">The length of x.</param>
    /// <param name="perRow">The most entries in a row.</param>
    /// <param name="perColumn">The most entries in a column.</param>
    /// <param name="depth">The most roundings that one term passes through, in either direction.</param>
    public static ErrorBound OfSums(int rows, int columns, double perRow, double perColumn, double depth)
    {
        // ‖|A|‖ is at most this times ‖A‖.
        double spread = Math.Min(Root(Root(Times(perRow, perColumn))), Root(Math.Min(rows, columns)));
        double entrywise = Roundings(depth + RoundingsOfEntry);

        // A multiplication can lose half the least double to underflow, and an entry a whole one.
        double lostTerms = 2 * Math.Ceiling(Math.Max(perRow * Math.Sqrt(rows), perColumn * Math.Sqrt(columns)));
        return new ErrorBound(Times(entrywise, spread), Absolute: 0, lostTerms * double.Epsilon, entrywise, Unknown);
    }

    /// <summary>A ± B. One term of unknown size is no larger than the sum and the other term together.</summary>
    public static ErrorBound OfSum(ErrorBound a, ErrorBound b)
    {
        (ErrorBound smaller, ErrorBound larger) = a.Size <= b.Size ? (a, b) : (b, a);
        bool isSized = double.IsFinite(larger.Size);
        double ofLarger = isSized ? larger.AtFullSize : Plus(Times(larger.Relative, smaller.Size), larger.Absolute);
        var terms = new ErrorBound(
            Relative: isSized ? 0 : larger.Relative,
            Absolute: Plus(ofLarger, smaller.AtFullSize),
            Underflow: Plus(a.Underflow, b.Underflow),
            Entrywise: Math.Max(a.Entrywise, b.Entrywise),
            Size: Plus(a.Size, b.Size));
        return terms.Rounded(1);
    }

    /// <summary>AB. The error of the factor that comes first passes through the other.</summary>
    public static ErrorBound OfProduct(ErrorBound a, ErrorBound b)
    {
        double gainOfA = Plus(a.Size, a.AtFullSize);
        double gainOfB = Plus(b.Size, b.AtFullSize);
        double forwardUnderflow = Plus(Times(gainOfA, b.Underflow), a.Underflow);
        double backwardUnderflow = Plus(Times(gainOfB, a.Underflow), b.Underflow);
        return new ErrorBound(
            Relative: 0,
            Absolute: Plus(Times(gainOfA, b.AtFullSize), Times(a.AtFullSize, b.Size)),
            Underflow: Math.Max(forwardUnderflow, backwardUnderflow),
            Entrywise: Compound(a.Entrywise, b.Entrywise),
            Size: Times(a.Size, b.Size));
    }

    /// <summary>
    /// Two blocks of a stack, neither of which is larger than the whole. The sums over the blocks are left to
    /// <see cref="Rounded"/>.
    /// </summary>
    public static ErrorBound OfBlocks(ErrorBound a, ErrorBound b) => new(
        Hypot(a.Relative, b.Relative),
        Hypot(a.Absolute, b.Absolute),
        Plus(a.Underflow, b.Underflow),
        Math.Max(a.Entrywise, b.Entrywise),
        Hypot(a.Size, b.Size));

    /// <summary>The error for a unit vector, if the norm is at most this.</summary>
    public double At(double norm) => Plus(Plus(Times(Relative, norm), Absolute), Underflow);

    /// <summary>cA, whose products have at most this many entries.</summary>
    public ErrorBound Scaled(double factor, int length)
    {
        // The factor may be the reciprocal of a divisor, and then errs by up to four roundings if it is subnormal.
        const int FactorRoundings = 4;
        double c = Times(Math.Abs(factor), Plus(1, Roundings(FactorRoundings)));
        var exact = new ErrorBound(Relative, Times(c, Absolute), Times(c, Underflow), Entrywise, Times(c, Size));
        return exact.Rounded(FactorRoundings + 1).WithUnderflowIn(length);
    }

    /// <summary>After more roundings, each of a vector that is no longer than ‖A‖‖x‖ and the error so far.</summary>
    public ErrorBound Rounded(double count)
    {
        double added = Roundings(count);
        double growth = Plus(1, added);
        return new ErrorBound(
            Compound(Relative, added),
            Times(growth, Absolute),
            Times(growth, Underflow),
            Compound(Entrywise, added),
            Size);
    }

    /// <summary>After some multiplications of a vector of this length, each of which may underflow.</summary>
    public ErrorBound WithUnderflowIn(double length, double multiplications = 1)
    {
        double lostTerms = Math.Ceiling(multiplications * Math.Sqrt(length));
        return this with { Underflow = Plus(Underflow, lostTerms * double.Epsilon) };
    }

    /// <summary>The entrywise bound as an absolute one, given an upper bound on the norm of the magnitudes.</summary>
    public ErrorBound WithMagnitude(double norm)
    {
        // What an entry has lost to underflow grows with x, which inside an expression may be long.
        double ofEntries = norm == 0 ? 0 : Underflow;
        double absolute = Plus(Times(Entrywise, norm), ofEntries);
        return this with { Relative = 0, Absolute = absolute, Size = Math.Min(Size, norm) };
    }

    /// <summary>
    /// For a stored matrix that is off by this share of the norm. Single entries may be off by more than their share,
    /// so <see cref="Entrywise"/> then holds only in norm; see <see cref="Traits.HasLooseEntries"/>.
    /// </summary>
    public ErrorBound WithEntryError(double share) =>
        this with { Relative = Compound(Relative, share), Entrywise = Compound(Entrywise, share) };

    /// <summary>(1 + a)(1 + b) − 1.</summary>
    private static double Compound(double a, double b) => Plus(Plus(a, b), Times(a, b));
}
