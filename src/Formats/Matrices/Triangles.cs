using System.Runtime.CompilerServices;

namespace NormBound.Formats;

/// <summary>The checks of a file whose header names a symmetry, and which gives one triangle of its matrix.</summary>
internal sealed class Triangles(Source source, Symmetry symmetry)
{
    private bool hasUpper;
    private bool hasLower;

    /// <summary>Whether an entry has been read above the diagonal, and one below it.</summary>
    public bool HasBoth => hasUpper && hasLower;

    public bool HasOnlyOne => hasUpper != hasLower;

    public static void RequireSquare(LineReader lines, Symmetry symmetry, long rows, long columns)
    {
        if (symmetry != Symmetry.General && rows != columns)
            throw lines.Fail($"a matrix with a symmetry must be square, not {rows} x {columns}. Correct the header.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(int row, int column, double real, double imaginary)
    {
        hasUpper |= row < column;
        hasLower |= row > column;
        if (row == column && !AllowsOnDiagonal(real, imaginary))
            source.Input.Warn("the diagonal breaks the symmetry that the header names, and was kept. Correct either");
    }

    /// <summary>Adding both would double the entry, and keeping one would drop the other.</summary>
    public void RequireNoMirroredPair(EntryList entries)
    {
        if (symmetry == Symmetry.General || !HasBoth || entries.FindMirroredPair() is not (int row, int column))
            return;
        throw source.Fail(
            $"entry ({row + 1}, {column + 1})",
            $"it is given together with ({column + 1}, {row + 1}), which the header's symmetry already implies. "
            + "Keep one triangle, or change the header to a general matrix.");
    }

    private bool AllowsOnDiagonal(double real, double imaginary) => symmetry switch
    {
        Symmetry.SkewSymmetric => real == 0 && imaginary == 0,
        Symmetry.Hermitian => imaginary == 0,
        _ => true,
    };
}
