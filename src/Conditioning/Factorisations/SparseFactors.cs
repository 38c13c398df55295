using CSparse;
using CSparse.Double.Factorization;
using CSparse.Ordering;
using Columns = CSparse.Storage.CompressedColumnStorage<double>;

namespace NormBound.Conditioning;

/// <summary>
/// CSparse's factorisations of one square matrix, each in an order of approximate minimum degree. Each counts its fill
/// first, and refuses if that will not fit. Each gives null if it does not suit the matrix, or meets a bad pivot.
/// </summary>
internal sealed class SparseFactors(Columns matrix, Work work)
{
    /// <summary>CSparse doubles an array that is full, and holds both while it copies.</summary>
    public const int CopiesWhileGrowing = 3;

    private const int BytesPerEntry = sizeof(int) + sizeof(double);

    // One factor grows while the other may have twice the room that it needs.
    private const int CopiesOfLu = CopiesWhileGrowing + 2;

    // The diagonal entry is the pivot if it is at least this share of the largest in its column.
    private const double DiagonalThreshold = 0.001;
    private const double PartialPivoting = 1;

    // The order for A + Aᵀ suits a matrix if this share of its entries have a mirror image.
    private const double LeastMirroredShare = 0.5;

    private readonly int order = matrix.RowCount;
    private readonly Columns transposed = matrix.Transpose();
    private (int[] Order, long Entries)? symmetricPlan;
    private (int[] Order, long Entries)? pivotedPlan;

    /// <summary>The entries of one triangular factor, in the order that would be tried first.</summary>
    public long ExpectedFill => (MayBeDefinite() || SuitsDiagonalPivots() ? SymmetricPlan() : PivotedPlan()).Entries;

    private double Sign => double.CopySign(1, matrix.At(0, 0));

    public static void RequireMemory(double entries, int copies) =>
        Memory.Require(entries * copies * BytesPerEntry, entries * Math.Min(copies, 2), "The sparse factorisation");

    public Solver? Cholesky()
    {
        if (!MayBeDefinite())
            return null;

        double sign = Sign;
        (int[] permutation, long entries) = SymmetricPlan();
        RequireMemory(entries, copies: 1);
        Columns positive = matrix.Clone();
        Vectors.Scale(sign, positive.Values, positive.Values);
        if (Attempt(progress => SparseCholesky.Create(positive, permutation, progress)) is not SparseCholesky factor)
            return null;
        return Solvers.OneByOne((b, x, _) =>
        {
            work.CheckCancellation();
            factor.Solve(b, x);
            Vectors.Scale(sign, x, x);
        });
    }

    public Solver? DiagonalLu() => SuitsDiagonalPivots() ? Lu(SymmetricPlan(), DiagonalThreshold) : null;

    public Solver? PivotedLu() => Lu(PivotedPlan(), PartialPivoting);

    private static long MostEntries(int copies) =>
        (long)Math.Min(Memory.Total / BytesPerEntry / copies, Array.MaxLength);

    private Solver? Lu((int[] Order, long Entries) plan, double threshold)
    {
        RequireMemory(plan.Entries, CopiesOfLu);
        if (Attempt(progress => SparseLU.Create(matrix, plan.Order, threshold, progress)) is not SparseLU factors)
            return null;
        return Solvers.OneByOne((b, x, isTransposed) =>
        {
            work.CheckCancellation();
            if (isTransposed)
                factors.SolveTranspose(b, x);
            else
                factors.Solve(b, x);
        });
    }

    private T? Attempt<T>(Func<IProgress<double>, T> factorise)
        where T : class
    {
        bool isReporting = false;
        var progress = new Relay<double>(share =>
        {
            isReporting = true;
            work.Factorised(share);
            isReporting = false;
        });
        try
        {
            return work.Interruptibly(() => factorise(progress));
        }
        catch (Exception failure) when (failure.GetType() == typeof(Exception) && !isReporting)
        {
            // CSparse throws the base class for a bad pivot.
            return null;
        }
    }

    private (int[] Order, long Entries) SymmetricPlan()
    {
        if (symmetricPlan is null)
        {
            int[] permutation = Ordered(ColumnOrdering.MinimumDegreeAtPlusA);
            symmetricPlan = (permutation, Fill.OfSum(matrix, transposed, permutation, MostEntries(copies: 1), work));
        }

        return symmetricPlan.Value;
    }

    /// <summary>Whatever rows are chosen, the fill is within that of AᵀA.</summary>
    private (int[] Order, long Entries) PivotedPlan()
    {
        if (pivotedPlan is null)
        {
            int[] permutation = Ordered(ColumnOrdering.MinimumDegreeStS);
            long entries = Fill.OfNormalEquations(matrix, transposed, permutation, MostEntries(CopiesOfLu), work);
            pivotedPlan = (permutation, entries);
        }

        return pivotedPlan.Value;
    }

    private int[] Ordered(ColumnOrdering ordering)
    {
        work.Factorised(0);
        return work.Interruptibly(() => AMD.Generate(matrix, ordering))[..order];
    }

    private bool MayBeDefinite() => Enumerable.Range(0, order).All(i => Sign * matrix.At(i, i) > 0) && IsSymmetric();

    private bool IsSymmetric()
    {
        Range used = ..matrix.NonZerosCount;
        return matrix.ColumnPointers.SequenceEqual(transposed.ColumnPointers)
            && matrix.RowIndices.AsSpan(used).SequenceEqual(transposed.RowIndices.AsSpan(used))
            && matrix.Values.AsSpan(used).SequenceEqual(transposed.Values.AsSpan(used));
    }

    /// <summary>Whether the pattern is mostly symmetric, and every diagonal entry starts as a fit pivot.</summary>
    private bool SuitsDiagonalPivots()
    {
        long mirrored = 0;
        for (int j = 0; j < order; j++)
        {
            double largest = 0;
            for (int k = matrix.ColumnPointers[j]; k < matrix.ColumnPointers[j + 1]; k++)
            {
                largest = Math.Max(largest, Math.Abs(matrix.Values[k]));
                mirrored += transposed.RowsOf(j).BinarySearch(matrix.RowIndices[k]) >= 0 ? 1 : 0;
            }

            if (!(Math.Abs(matrix.At(j, j)) > DiagonalThreshold * largest))
                return false;
        }

        return mirrored - order >= LeastMirroredShare * (matrix.NonZerosCount - order);
    }
}
