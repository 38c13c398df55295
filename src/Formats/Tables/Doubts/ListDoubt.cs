using Places = System.Collections.Generic.List<(double Row, double Column)>;

namespace NormBound.Formats;

/// <summary>The signs that a table or an array lists entries <c>i j value</c>, or a graph's edges.</summary>
internal static class ListDoubt
{
    /// <summary>A list may have a fourth column, such as a time or an imaginary part.</summary>
    public const int WidestList = 4;

    private const int MostSampledRows = 1000;

    // A typed matrix with fewer rows is in a list's order too often by chance.
    private const int ShortestSortedList = 7;
    private const int ShortestUnsortedList = 4;

    private static readonly string[] Extensions = [".edges", ".edgelist", ".el", ".coo", ".ijv"];

    public static bool CouldList(int rows, int columns) => Math.Min(rows, columns) is >= 2 and <= WidestList;

    /// <summary>Whether it warned. Other doubts are then beside the point.</summary>
    public static bool Review(Doubts doubts) => Review(doubts.Text.Input, doubts.Grid, SaysSo(doubts));

    /// <summary>The same for numbers from anywhere, of which the file may say that they are a list.</summary>
    /// <param name="input">The file.</param>
    /// <param name="grid">The numbers, or their first rows.</param>
    /// <param name="saysSo">Whether the file says so.</param>
    /// <param name="mostNodes">How many nodes a list in no order must keep to, if it is to be like a graph.</param>
    public static bool Review(Input input, Grid grid, bool saysSo, double? mostNodes = null)
    {
        bool isNarrow = grid.Columns >= 2 && (grid.Columns <= WidestList || saysSo);
        if (input.Options.Layout is not null || !isNarrow || !HoldsIndices(grid, 0) || !HoldsIndices(grid, 1))
            return false;

        Places places = [.. grid.Column(0).Zip(grid.Column(1)).Take(MostSampledRows)];
        bool isLikely = saysSo || LooksSo(grid, places, mostNodes);
        const string Doubt = $"this looks like a list of entries or edges, but was read as a matrix. {Remedies.Layout}";
        if (isLikely)
            input.Warn(Doubt);
        else if (places.Count >= ShortestUnsortedList && IsInOrder(places))
            input.Note(Doubt);
        return isLikely;
    }

    /// <summary>The same for a dense array, which may list its entries along either side.</summary>
    /// <param name="data">What was read. Anything but a real array passes.</param>
    /// <param name="start">Its first rows, or all.</param>
    /// <param name="rows">The number of all its rows.</param>
    public static void ReviewArray(MatrixData data, LinearOperator start, int rows)
    {
        if (data is not { ArrayName: string name, IsComplex: false } || !CouldList(rows, start.Columns))
            return;
        double ends = 2.0 * Math.Max(rows, start.Columns);
        Review(data.Source.Input, Grid.AlongLongerSide(start, MostSampledRows), ListWords.NamesEdges(name), ends);
    }

    private static bool HoldsIndices(Grid grid, int column) =>
        grid.IsWholeColumn(column) && grid.Column(column).All(index => index >= 0);

    private static bool SaysSo(Doubts doubts)
    {
        Records records = doubts.Text.Records;
        return (doubts.Layout.ColumnNames is [string first, string second, ..] && ListWords.NameEnds(first, second))
            || records.Comments.Opening.Any(ListWords.TellsOfGraph)
            || Extensions.Any(new Glimpse(records.Source).IsNamed);
    }

    private static bool LooksSo(Grid grid, Places places, double? mostNodes)
    {
        bool hasFractionalValues = grid.Columns == 3 && !grid.IsWholeColumn(2);
        if (hasFractionalValues && places.Count > 1)
            return places.Count >= ShortestUnsortedList || IsSorted(places) || IsSorted(Mirrored(places));

        bool hasManyPlaces = places.Distinct().Count() > Doubts.LongestTyped;
        bool isNarrowOrTimed = grid.Columns < WidestList
            || Enumerable.Range(2, grid.Columns - 2).Any(further => grid.Column(further).All(ListWords.IsTimestamp));
        if (hasManyPlaces && isNarrowOrTimed && (mostNodes is not double most || IsLikeGraph(places, most)))
            return true;

        // Every pair of levels is the design of an experiment. The first line may give the size.
        bool hasEveryPair = grid.Column(0).Distinct().Count() * (long)grid.Column(1).Distinct().Count() == grid.Rows;
        return places.Count >= ShortestSortedList && !(hasEveryPair && grid.Columns == 2) && IsInOrder(places[1..]);
    }

    /// <summary>Arrays often hold counts, which repeat; measurements, which are large; or a mere range.</summary>
    private static bool IsLikeGraph(Places places, double mostNodes)
    {
        const double LeastShareOfDifferent = 0.8;
        IEnumerable<double> rows = places.Select(place => place.Row);
        bool isRange = Trend.RisesEvenly(rows) && !rows.Intersect(places.Select(place => place.Column)).Any();
        bool fewRepeat = places.Distinct().Count() >= LeastShareOfDifferent * places.Count;
        return fewRepeat && rows.Max() <= mostNodes && !isRange;
    }

    private static bool IsInOrder(Places places) =>
        GoesRowByRow(places) || GoesRowByRow(Mirrored(places));

    /// <summary>Sorted, with more than one row, and more than one entry in some.</summary>
    private static bool GoesRowByRow(Places places)
    {
        int rows = places.DistinctBy(place => place.Row).Count();
        return IsSorted(places) && rows > 1 && rows < places.Count;
    }

    private static bool IsSorted(Places places) =>
        places.Zip(places.Skip(1)).All(pair => pair.First.CompareTo(pair.Second) < 0);

    private static Places Mirrored(Places places) =>
        places.ConvertAll(place => (place.Column, place.Row));
}
