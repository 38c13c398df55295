using static NormBound.Tests.Regression.TypedFile;

namespace NormBound.Tests.Regression;

/// <summary>Tables that may not be the matrix that was meant, and tables that surely are.</summary>
public class DoubtTests
{
    [Theory]
    [InlineData("1 1 4.5\n2 2 3", "--layout", "--layout table")]
    [InlineData("3 1 4.5\n1 2 3\n2 2 1\n1 1 7", "--layout", "--layout table")]
    [InlineData("1 2\n1 3\n2 3\n2 4\n3 5\n4 5\n4 6", "--layout", "--layout table")]
    [InlineData("source,target\n5,2\n3,4", "--layout", "--layout table")]
    [InlineData("# Nodes: 4 Edges: 2\n5 2\n3 4", "--layout", "--layout table")]
    [InlineData("1 1 2+3i\n2 1 1-1i", "--layout", "--layout table")]
    [InlineData(",w,x\na,1,2\nb,3,4\nTotal,4,6", "'Total' looks like a total", "--layout table")]
    [InlineData("w,x,Grand Total\n7,2,9\n3,4,7", "looks like a total", "--layout table")]
    [InlineData("1.5,2\n3.25,-4\n4.75,-2", "last row is the total", "--layout table")]
    [InlineData("0.333,0.334,0.666\n3.25,-4,-0.75", "last column is the total", "--layout table")]
    [InlineData("4.75,-2\n1.5,2\n3.25,-4", "first row is the total", "--layout table")]
    [InlineData("1.5 2\n3 4\n\n0.5 6\n7 8", "line 4 could start another matrix", "--layout table")]
    [InlineData("1 2 7\n3 4 0\n\n5 6 1\n2 2 9", "line 4 could start another matrix", "--layout table")]
    [InlineData("1 2\n3 4\n\n7 6", "line 4 could start another matrix", "--layout table")]
    [InlineData("lap,x\n1:23.5,1.5\n0:59.1,3\n2:01.0,5", "may be durations", "--row-labels yes")]
    [InlineData("1 days 02:00:00,1.5\n0 days 03:00:00,3", "may be durations", "--row-labels yes")]
    [InlineData("\"1.5\",2\n\"0.5\",3", "numbers as text", "--row-labels yes")]
    [InlineData("1 08:30 17:45\n2 09:05 18:00", "time of day", "--layout table")]
    [InlineData("a,b,c\n0,1,2\n1.5,2,7\n0.5,4,1", "column numbers that pandas writes", "--layout table")]
    [InlineData("time (s),x\n0.1,5\n0.4,7", "named 'time (s)'", "--row-labels no")]
    [InlineData("userId,x\n907,5\n112,7", "named 'userId'", "--row-labels no")]
    [InlineData("who,x\n907,5.5\n112,7\n530,1", "all different", "--row-labels no")]
    [InlineData("1,5.5\n2,6.25\n3,1.5", "rises like an index", "--row-labels no")]
    [InlineData("0.5 3\n1.0 1\n1.5 4\n2.0 1\n2.5 5", "even steps", "--row-labels no")]
    [InlineData(",index,x\n0,7,1.5\n1,3,2.5", "--row-labels 2 or --row-labels 1", "--row-labels 1")]
    [InlineData("g,h,x\na,10,1.5\na,20,2\nb,10,3", "labels that repeat", "--row-labels 1")]
    [InlineData(",1,5.5\n,2,6.25\n,3,1.5", "--row-labels 1 or --row-labels 0", "--row-labels 0")]
    [InlineData("2 2\n1.5 2\n3 4", "gives the size", "--header no")]
    [InlineData("2\n1.5\n3", "gives the size", "--header no")]
    [InlineData("2019,2020\n1.5,2\n0.5,4", "could be a header", "--header no")]
    [InlineData("1,2,3\n1.5,2,7\n0.5,4,1", "could be a header", "--header no")]
    [InlineData("1,2;3,4", "a semicolon after each row", "--decimal comma")]
    [InlineData("1,2;\n3,4;", "a semicolon after each row", "--decimal comma")]
    [InlineData("2.500,-1.250", "group thousands", "--decimal point")]
    [InlineData("2.500\t750\n0\t-1.250", "group thousands", "--decimal point")]
    [InlineData("country,2000,2005,2015\na,24,22,1\nb,5,15,16", "could be a header", "--header no")]
    [InlineData("g,False,True\na,55,67\nb,70,61", "False and True", "--header no")]
    [InlineData("0.1,0.2,0.3,0.4,0.5\n3,1,4,1,5\n9,2,6,5,3", "could be a header", "--header no")]
    [InlineData("cyl,x,y\n4,44,45\n6,53,52\n8,28,38", "rises like an index", "--row-labels no")]
    [InlineData("g,x,y\na,1.5,2\nb,2.5,4\nAll,2,3", "'All' looks like a total", "--layout table")]
    [InlineData("[1] 1.5 2.5\n[3] 0.7 1.8", "as R prints it", "--layout table")]
    [InlineData("[[0, 1, 2.5], [1, 2, 0.5]]", "--layout", "--layout table")]
    [InlineData("[1,5 2,5; 3,5 4,5]", "decimal marks", "--layout table")]
    [InlineData(
        "w = [ 1.04038861 -0.08177728 -0.35562882 -0.32739113  0.97074794  0.20831818\n 1. 2. 3. 4. 5. 6.]",
        "one long vector",
        "--layout table")]
    [InlineData("[1, 2,\n 3, 4]", "one long vector", "--layout table")]
    public void A_doubt_is_a_warning_that_an_option_settles(string text, string warning, string option)
    {
        MatrixFile doubted = Read(text);
        Says(doubted.Warnings, warning);

        MatrixFile settled = Read(text, FileCase.Parse($"\t{option}\t").Options);
        Assert.Empty(settled.Warnings);
        double[] probe = new RandomSource(1).NextNormals(doubted.Operator.Columns);
        Assert.Equal(doubted.Operator.Apply(probe), settled.Operator.Apply(probe));
    }

    [Theory]
    [InlineData("1 2 3\n4 5 6\n7 8 9")]
    [InlineData("1 2 3\n4 5 9\n5 7 12")]
    [InlineData("1 1\n1 2\n1 3\n1 4\n1 5\n1 6\n1 7\n1 8")]
    [InlineData("1 2\n2 4\n3 5\n4 4\n5 5\n6 7\n7 8")]
    [InlineData("1 1 1\n1 2 4\n1 3 9\n1 4 16")]
    [InlineData("2 2\n1 3\n4 5")]
    [InlineData("0 0\n0 1\n0 2\n0 3\n1 0\n1 1\n1 2\n1 3")]
    [InlineData("1,2\n3,4")]
    [InlineData("a,b,c\n1,2,3\n4,5,6\n7,8,10")]
    [InlineData("1 2.5\n3 4.5")]
    [InlineData("1 0 0.5\n0 1 0.5\n0 0 1")]
    [InlineData("2.500 -1.250\n3.000 4.125")]
    [InlineData("2.500,-1.250\n0.125,4.125")]
    [InlineData("1.5 2\n\n3 4\n\n0.5 7\n\n")]
    [InlineData("mean radius,mean area\n1.5,2\n3,4")]
    [InlineData("2 1 0 0\n1 2 0 0\n\n0 0 3 1\n0 0 1 3")]
    [InlineData("t,x,y\n9:30,1.5,2\n10:00,3,4\n10:30,5,9")]
    [InlineData("2021-03-04,1.5,2\n2020-01-02,3,4")]
    [InlineData("1 1:1 2:35\n0 2:10")]
    [InlineData("%%MatrixMarket matrix coordinate real\n2 2 2\n1 2 1\n2 1 3\n")]
    [InlineData("1e9 0.5\n1 2\n1e9 2.5")]
    public void An_ordinary_matrix_draws_no_warning(string text) => Assert.Empty(Read(text).Warnings);

    [Fact]
    public void Quoted_numbers_below_a_header_are_not_skipped_in_silence() =>
        Says(Read("a,b\n\"1.5\",\"2.5\"\n5.5,6.5").Warnings, "numbers as text");

    [Fact]
    public void One_triangle_under_a_banner_without_a_symmetry_is_doubted() =>
        Says(Read("%%MatrixMarket matrix coordinate real\n2 2 2\n1 1 1\n2 1 3\n").Warnings, "one triangle");

    [Theory]
    [InlineData("(1P,2E16.8)", 0.25, "scale factor 1P")]
    [InlineData("(1P,2F16.8)", 0.25, null)]
    [InlineData("(1P,2G16.8)", 2.5, null)]
    public void A_scale_factor_is_undone_where_Fortran_has_applied_it(string format, double entry, string? warning)
    {
        MatrixFile file = Read($"title\n3 1 1 1\nRUA 1 1 1 0\n(2I5) (2I5) {format}\n1 2\n1\n2.5\n");
        Assert.Equal([entry], file.Operator.Apply([1]));
        Says(file.Warnings, warning);
    }

    [Theory]
    [InlineData("1.5\n2 3\n4 5 6", "one triangle")]
    [InlineData(",a,b,c\na,1,.5,.2\nb,,1,.3\nc,,,1", "one triangle")]
    [InlineData("1,2,,\n1,2,3,\n,1,2,3\n,,1,2", "line 1, column 3: the cell is empty")]
    [InlineData("5.1,3.5,setosa\n4.9,3.0,virginica", "column 3 holds words such as 'setosa'")]
    [InlineData("a,sex,b\n1.5,m,2\n3,f,4", "the column 'sex' holds words")]
    [InlineData("1.5,12:30\n2.5,9:15", "'12:30' is a time")]
    [InlineData("a,b\n1.5,2\n3,4\na,b\n5,6\n7,8", "the header comes again")]
    public void A_refusal_names_the_true_cause(string text, string cause) =>
        Expect.Refuses<MatrixFileException>(cause, () => Read(text));

    [Fact]
    public void A_long_list_of_edges_in_no_order_is_doubted()
    {
        var random = new RandomSource(1);
        IEnumerable<string> edges = Enumerable.Range(0, 40).Select(_ => $"{random.Next(1, 30)} {random.Next(1, 30)}");
        Says(Read(string.Join('\n', edges)).Warnings, "--layout");
    }

    [Theory]
    [InlineData("0 1\n1 2\n2 3", "--layout entries")]
    [InlineData("alpha beta\nbeta gamma", "--layout entries")]
    [InlineData("3 3\n1 1 2.5\n2 2 3", "--layout entries")]
    [InlineData("  (0, 1)\t2.5\n  (1, 1)\t3.0", "--layout entries")]
    [InlineData("1.0e+03 *\n1.5 2 3\n4 5 6", "scaled or shortened")]
    [InlineData("Columns 1 through 2:\n5 2\n3 4\nColumn 3:\n1\n7", "wrapped")]
    [InlineData("1 2; 3 4", "put [ and ]")]
    [InlineData("1,2,3;4,5,6", "put [ and ]")]
    [InlineData("g,h,x,y\na,p,1,2\na,q,3,4", "--row-labels 2")]
    [InlineData("2 3\n1.5 2 3\n4 5 6", "use --header yes;")]
    public void A_refusal_names_what_else_the_file_could_be(string text, string advice) =>
        Expect.Refuses<MatrixFileException>(advice, () => Read(text));
}
