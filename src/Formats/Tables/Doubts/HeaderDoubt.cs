namespace NormBound.Formats;

/// <summary>The signs that a table's first row of numbers is a header or a size line.</summary>
internal static class HeaderDoubt
{
    // Fewer numbers than this follow a pattern too often by chance.
    private const int ShortestPattern = 3;
    private const int FirstYear = 1000;

    public static void Review(Doubts doubts)
    {
        Grid grid = doubts.Grid;
        RowSummary top = doubts.Layout.Body[0];
        if (doubts.Layout.Header is not null && top.CountsFromZero && top.Width > 1 && doubts.Options.Layout is null)
        {
            doubts.Raise(
                $"{doubts.Text.Records.Name(top.Line)} could be the column numbers that pandas writes; it was read as "
                + $"data. Remove it, or {Remedies.KeepAll}",
                isLikely: top.Width >= ShortestPattern && !doubts.Layout.Body[1..].Any(row => row.AllWhole));
        }

        if (doubts.Options.Header is not null || doubts.Layout.Header is not null || grid.Rows < 2)
            return;
        if (GivesSize(grid))
            Raise(doubts, "gives the size of the table below it", !doubts.LooksTyped);
        else if (top.CountsFromZero && top.Width > 1)
            Raise(doubts, "has the column numbers that pandas writes", !doubts.LooksTyped);
        else if (top.RestIsQuoted && !doubts.Layout.Body[^1].RestIsQuoted)
            Raise(doubts, "holds numbers as text", isLikely: true);
        else if (doubts.Layout.HasOwnLabels && top.Record.AsSpan().IndexOf("False"u8) >= 0 && !IsLogical(grid.Row(1)))
            Raise(doubts, "holds False and True above other numbers", isLikely: true);
        else if (NamesColumnsByPattern(doubts) || NamesColumnsByValue(doubts))
            Raise(doubts, "rises as the names of columns do", isLikely: true);
        else if (top.AllWhole && top.Width > 1 && !doubts.Layout.Body[1..].Any(row => row.AllWhole))
            Raise(doubts, "holds the only row of integers", isLikely: false);
    }

    private static bool GivesSize(Grid grid)
    {
        if (grid[0, 0] != grid.Rows - 1 || !grid.IsWholeRow(0))
            return false;
        return grid.Columns switch
        {
            1 => true,
            2 => grid[0, 1] == 2,
            3 => grid[0, 1] == 3 && grid[0, 2] == 3 * grid[0, 0],
            _ => false,
        };
    }

    /// <summary>Years; or a count, or rising integers above fractions, where the next row does not run alike.</summary>
    private static bool NamesColumnsByPattern(Doubts doubts)
    {
        Grid grid = doubts.Grid;
        if (doubts.LooksTyped || !grid.IsWholeRow(0) || !Trend.Rises(grid.Row(0)))
            return false;

        bool isAboveFractions = !grid.IsWholeRow(1) && !grid.IsWholeRow(grid.Rows - 1);
        if (grid[0, 0] > FirstYear && isAboveFractions)
            return true;
        if (grid.Columns < ShortestPattern)
            return false;

        bool countsAlone = Trend.Counts(grid.Row(0)) && !Trend.RisesEvenly(grid.Row(1));
        bool isSmall = Math.Max(grid.Rows, grid.Columns) <= Doubts.LongestTyped;
        if (isSmall && !isAboveFractions)
            return countsAlone && grid[0, 0] > FirstYear;
        return countsAlone || (isAboveFractions && grid.Columns > ShortestPattern);
    }

    /// <summary>
    /// A pivot table names its columns by rising values, and labels without a header are rare. A bare table needs even
    /// steps, as of times or wavelengths.
    /// </summary>
    private static bool NamesColumnsByValue(Doubts doubts)
    {
        const int ShortestEvenSteps = 5;
        Grid grid = doubts.Grid;
        if (doubts.LooksTyped || grid.Columns < ShortestPattern)
            return false;
        if (doubts.Layout.HasOwnLabels && Trend.Rises(grid.Row(0)))
        {
            bool othersRise = Trend.Rises(grid.Row(1)) && Trend.Rises(grid.Row(grid.Rows - 1));
            return !othersRise || grid[0, 0] > Math.Max(FirstYear, grid.Row(1).Max());
        }

        return grid.Columns >= ShortestEvenSteps && Trend.RisesEvenly(grid.Row(0)) && !Trend.RisesEvenly(grid.Row(1));
    }

    private static bool IsLogical(IEnumerable<double> row) => row.All(value => value is 0 or 1);

    private static void Raise(Doubts doubts, string sign, bool isLikely)
    {
        string line = doubts.Text.Records.Name(doubts.Layout.Body[0].Line);
        doubts.Raise($"{line} {sign}, so it could be a header; it was read as data. {Remedies.Header}", isLikely);
    }
}
