using System.Globalization;
using static NormBound.Tests.Regression.TypedFile;

namespace NormBound.Tests.Regression;

/// <summary>Lists of entries and of edges, and LIBSVM's data.</summary>
public class ListTests
{
    private static readonly ReadOptions Entries = new() { Layout = TextLayout.Entries };
    private static readonly ReadOptions Undirected = new() { Layout = TextLayout.Undirected };

    [Theory]
    [InlineData("1 2 3.5\n2 1 -1", "0 3.5/-1 0")]
    [InlineData("0,1,3.5\n1,0,-1", "0 3.5/-1 0")]
    [InlineData("1;2;3,5\n2;1;-1", "0 3.5/-1 0")]
    [InlineData("1 2 3,5\n2 1 -1,5", "0 3.5/-1.5 0")]
    [InlineData("1 2\t3.5\n2 1\t-1", "0 3.5/-1 0")]
    [InlineData("1.0e+00 2.0e+00 3.5\n2.0e+00 1.0e+00 -1", "0 3.5/-1 0")]
    [InlineData("1 2\n1 2\n2 1 0.5", "0 2/0.5 0")]
    [InlineData("1 1 1e20\n1 1 1\n1 1 -1e20", "1")]
    [InlineData("2 3 2\n1 2 3.5\n2 1 -1", "0 3.5 0/-1 0 0")]
    [InlineData("3 2\n1 2 3.5\n2 1 -1", "0 3.5/-1 0/0 0")]
    [InlineData("3 2\n1 2\n2 1", "0 1 0/1 0 0/0 0 0")]
    [InlineData("2\n1 2\n2 1", "0 1/1 0")]
    [InlineData("1 2 3.5\n2 3 0", "0 3.5 0/0 0 0")]
    [InlineData("a b 2\nb a 3\na a 5", "5 2/3 0")]
    [InlineData("New York,Los Angeles\nLos Angeles,Los Angeles", "0 1/0 1")]
    [InlineData("From,To\nb,a\na,a", "0 1/0 1")]
    [InlineData("ann,1,4.5\nbob,2,3\nann,2,1", "4.5 1/0 3")]
    [InlineData("1 2\n2 \"hub\"\n1 1", "1 1 0/0 0 1")]
    [InlineData(",i,j,x\n0,1,2,3.5\n1,2,1,-1", "0 3.5/-1 0")]
    [InlineData("\"i\" \"j\" \"x\"\n\"1\" 1 2 3.5\n\"2\" 2 1 -1", "0 3.5/-1 0")]
    [InlineData(",,,,\n,,1,2,3.5\n,,2,1,-1", "0 3.5/-1 0")]
    [InlineData("  (0, 1)\t3.5\n  (1, 0)\t-1.0", "0 3.5/-1 0")]
    [InlineData("0 1 {'color': 'red', 'weight': np.float64(3.5)}\n1 0 {}", "0 3.5/1 0")]
    [InlineData("(0, 0) (0, 1) {}\n(0, 1) (0, 1) {'weight': 2}", "0 1/0 2")]
    [InlineData("[[0, 1, 3.5], [1, 0, -1]]", "0 3.5/-1 0")]
    [InlineData("7 9007199254740993 2\n4000000000 9007199254740992 3", "2 0/0 3")]
    [InlineData("5 2000000000 2\n2000000000 9 3", "0 2/3 0")]
    public void Entries_are_read(string text, string expected) =>
        Assert.Empty(Holds(text, Entries, expected).Warnings);

    [Theory]
    [InlineData("1 2 3\n2 1 3\n1 2 3\n2 2 5", "0 3/3 5")]
    [InlineData("1 3\n1 2", "0 1 1/1 0 0/1 0 0")]
    [InlineData("1 1 4\n1 1 4", "4")]
    [InlineData("a b\nb a\nb c", "0 1 0/1 0 1/0 1 0")]
    public void An_edge_counts_once(string text, string expected) => Holds(text, Undirected, expected);

    [Theory]
    [InlineData("protein_a,protein_b\nx,y\ny,x\ny,y", "0 1/1 1")]
    [InlineData("a,b\nx,y\ny,x\ny,a", "0 1 0 0/0 0 0 0/0 0 0 1/1 0 1 0")]
    [InlineData("a,b,timestamp,weight\n1,2,7,3.5\n2,1,9,-1", "0 3.5/-1 0")]
    [InlineData("a,b,value,Edge Weight\n1,2,7,3.5\n2,1,9,-1", "0 3.5/-1 0")]
    [InlineData("a,b,weight,from_year,to_year\n1,2,3.5,7,8\n2,1,-1,7,9", "0 3.5/-1 0")]
    [InlineData("Weight,Id,Source,Target\n3.5,7,1,2\n-1,8,2,1", "0 3.5/-1 0")]
    [InlineData("a,b,timestamp\n(id),(id),(s)\n1,2,7\n2,1,9", "0 1/1 0")]
    [InlineData("weight,source,target\n3.5,1,2\n-1,2,1", "0 3.5/-1 0")]
    [InlineData("Id,Source,Target,Label\n7,1,2,\n8,2,1,", "0 1/1 0")]
    [InlineData("source,target,kind\nx,y,friend\ny,x,foe", "0 1/1 0")]
    [InlineData("a,b,kind,count,year\n1,2,x,3.5,2001\n2,1,y,-1,2002", "0 3.5/-1 0")]
    [InlineData("1,2,3.5,2020-01-02\n2,1,-1,2020-01-03", "0 3.5/-1 0")]
    [InlineData("1 2 3.5 1202924929\n2 1 -1 1230056688\n1 1 2 1232146472", "2 3.5/-1 0")]
    [InlineData("% asym posweighted\n1 2 3.5 7\n2 1 1 9", "0 3.5/1 0")]
    [InlineData("a,b,time\n1,2,1202924929\n2,1,1230056688\n1,1,1232146472", "1 1/1 0")]
    public void Headers_and_further_columns_are_told_from_entries(string text, string expected) =>
        Assert.Empty(Holds(text, Entries, expected).Warnings);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void An_array_may_list_entries_along_either_side(bool isWide, bool isFortran)
    {
        double[,] rows = { { 0, 1, 3.5 }, { 0, 2, 1 }, { 1, 0, -1 }, { 2, 1, 2 }, { 2, 2, 0.5 } };
        Matrix<double> list = CreateMatrix.DenseOfArray(rows);
        byte[] file = Files.Npy(isWide ? list.Transpose() : list, isFortran);
        Says(ReadArray(file, new()).Warnings, "--layout");
        Assert.Empty(ReadArray(file, new() { Layout = TextLayout.Table }).Warnings);
        Assert.Empty(Holds(ReadArray(file, Entries), "0 3.5 1/-1 0 0/0 2 0.5").Warnings);

        MatrixFile streamed = ReadArray(file, new() { Streaming = true });
        streamed.Operator.Apply(new double[streamed.Columns]);
        Says(streamed.Warnings, "--layout");
    }

    [Theory]
    [InlineData(0, 30, "--layout")]
    [InlineData(0, 5, null)]
    [InlineData(0, 100_000, null)]
    [InlineData(-9, 30, null)]
    public void Only_integers_that_are_like_a_graph_are_doubted_in_an_array(int least, int end, string? warning)
    {
        var random = new RandomSource(1);
        Matrix<double> integers = CreateMatrix.Dense<double>(2, 60, (_, _) => random.Next(least, end));
        Says(ReadArray(Files.Npy(integers), new()).Warnings, warning);
    }

    [Fact]
    public void Values_may_be_complex()
    {
        HoldsComplex(Read("1 1 2\n1 2 1-3i\n2 1 4", Entries), 2, 2, "2 0, 4 0, 1 -3, 0 0");
        HoldsComplex(Read("1 2 1-3i\n2 1 1-3i", Undirected), 2, 2, "0 0, 1 -3, 1 -3, 0 0");
    }

    [Theory]
    [InlineData("3 3 9\n1 1 2\n2 2 3\n3 3 4", "could give the size")]
    [InlineData("3 3 9\n1 1\n2 2", "could give the size")]
    [InlineData("3 2\n1 2\n2 3", "could be an entry")]
    [InlineData("0,1\n0,1\n0,2", "header that pandas writes")]
    [InlineData("0,1,2\n1,1,2.5\n2,2,3", "header that pandas writes")]
    public void A_first_line_that_could_be_either_is_doubted_until_it_is_named(string text, string warning)
    {
        Says(Read(text, Entries).Warnings, warning);
        MatrixFile skipped = Read(text, Entries with { Header = true });
        MatrixFile kept = Read(text, Entries with { Header = false });
        Assert.Empty(skipped.Warnings.Concat(kept.Warnings));
        Assert.Equal(skipped.StoredEntries + 1, kept.StoredEntries);
    }

    [Fact]
    public void A_size_line_is_recognised_below_a_header_that_was_named() =>
        Holds("i j v\n2 3 2\n1 2 3.5\n2 1 -1", Entries with { Header = true }, "0 3.5 0/-1 0 0");

    [Theory]
    [InlineData("0,5,7\n1,5,8\n2,6,7\n3,7,9\n4,7,8", "could be an index")]
    [InlineData("2 1 1202924929\n1 2 1230056688\n3 1 1232146472", "column 3 was read as the weights")]
    [InlineData("a,b,kind,travel_time\n1,2,x,5\n2,1,y,7", "'travel_time' was read as the weights")]
    [InlineData("a,b,weight\n1,2,3\n2,1,\n2,2,5", "some values are empty")]
    [InlineData("a,#b\n#b,c\nc,a", "starts like a comment")]
    public void A_list_that_may_hold_more_than_entries_is_doubted(string text, string warning) =>
        Says(Read(text, Entries).Warnings, warning);

    [Theory]
    [InlineData("{0},{1},0.5,{2}")]
    [InlineData("{0},{1},{2},0.5")]
    public void Unsorted_edges_with_weights_and_timestamps_are_doubted(string line)
    {
        IEnumerable<string> lines = Enumerable.Range(0, 40).Select(k =>
            string.Format(CultureInfo.InvariantCulture, line, 7 * k % 23, 5 * k % 19, 1_400_000_000 + k));
        Says(Read(string.Join('\n', lines)).Warnings, "list of entries or edges");
    }

    [Fact]
    public void A_bipartite_graph_is_not_taken_for_one_of_a_single_kind_of_node() =>
        Says(Read("% bip unweighted\n1 1\n1 2", Undirected).Warnings, "bipartite");

    [Theory]
    [InlineData("a b 1\nb a 2", "between 'a' and 'b': it has two different weights")]
    [InlineData("1 2\n1 2 5\n3 4 1", "two different weights")]
    [InlineData("1 2 3 4\n2 1 3 4", "line 1: an entry is a row, a column and perhaps a value")]
    [InlineData("a,b,cost,flow\n1,2,3,4", "Name the column of values 'weight'")]
    [InlineData("a,b,lap\n1,2,1:30", "'1:30' is not a number")]
    [InlineData("a,b,amount\n1,2,$5", "'$5' is not a number")]
    [InlineData("1 2 3\n2", "line 2: an entry needs a row and a column")]
    [InlineData("1 2 3\n2.5 1 3", "line 2, column 1: '2.5' is no index")]
    [InlineData("1 2 3\n1 -1 3", "'-1' is no index")]
    [InlineData("1,2,3\n,1,3", "the cell is empty")]
    [InlineData("1 2\n2 3\n3 NA\n4 5", "line 3, column 2: 'NA' stands among numbers")]
    [InlineData("1 2 3\n2 3 NaN", "missing or infinite")]
    [InlineData("0 1 {'weight': None}", "missing or infinite")]
    [InlineData("source,target", "no entries")]
    [InlineData("%%MatrixMarket matrix array real general\n1 1\n7", "--layout is for text tables")]
    public void A_broken_list_is_refused(string text, string cause) =>
        Expect.Refuses<MatrixFileException>(cause, () => Read(text, Undirected));

    [Theory]
    [InlineData("+1 1:2.5 3:-1\n-1 2:4", "2.5 0 -1/0 4 0")]
    [InlineData("# by sklearn\n7 0:2.5 2:-1 # first\n9\n8 1:4", "2.5 0 -1/0 0 0/0 4 0")]
    [InlineData("3 qid:1 1:2.5\n2 qid:1 2:4", "2.5 0/0 4")]
    [InlineData("1,3 1:2.5\n 2:4", "2.5 0/0 4")]
    [InlineData("1 5:2 3000000000:4", "2 4")]
    public void Libsvm_data_is_read_without_its_labels(string text, string expected) => Holds(text, new(), expected);

    [Fact]
    public void The_row_numbers_of_a_precomputed_kernel_are_doubted()
    {
        const string Kernel = "1 0:7 1:4 2:6\n-1 0:90 1:6 2:18";
        Says(Read(Kernel).Warnings, "--row-labels");
        Assert.Empty(Holds(Kernel, new() { RowLabels = true }, "4 6/6 18").Warnings);
    }

    [Theory]
    [InlineData("1 2:1 2:3", "line 1: the index 2 follows 2")]
    [InlineData("1 1:1\n1 2:3 7", "line 2: '7' is not index:value")]
    [InlineData("1 1:1\n1 2:", "line 2: '' is not a number")]
    [InlineData("1 1:nan", "missing or infinite")]
    public void Broken_libsvm_data_is_refused(string text, string cause) =>
        Expect.Refuses<MatrixFileException>(cause, () => Read(text));

    private static MatrixFile ReadArray(byte[] content, ReadOptions options) =>
        MatrixFile.Read(new MemoryStream(content), "array", options);
}
