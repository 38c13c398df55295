using System.Globalization;

namespace NormBound.Tests.Regression;

/// <summary>Entries that no double holds. The bounds are for the matrix as it was written, or it is refused.</summary>
public class RoundedEntryTests
{
    private const string Banner = "%%MatrixMarket matrix coordinate real general\n";
    private const string Cancelled = "repeated entries cancel";

    [Theory]
    [InlineData("1700000000000000100", "-1700000000000000000")]
    [InlineData("9007199254740993", "-9007199254740992")]
    [InlineData("7.00000000000000001", "-7")]
    [InlineData("+7.00000000000000001D0", "-7")]
    [InlineData("0.1", "0.2", "-0.3")]
    [InlineData("1.1e30", "-1e30", "-1e29")]
    public void Repeats_that_cancel_past_their_digits_are_refused(params string[] terms)
    {
        string lines = string.Concat(terms.Select(term => $"1 2 {term}\n"));
        Refuses(Cancelled, Files.Text($"{Banner}2 2 {terms.Length}\n{lines}"));
        Refuses(Cancelled, Files.Text(lines), new ReadOptions { Layout = TextLayout.Entries });
    }

    [Fact]
    public void Long_integers_that_cancel_in_a_binary_file_are_refused()
    {
        const long Large = 1_700_000_000_000_000_000;
        Refuses(Cancelled, Coordinates("<i8", [Large + 100, -Large]));
        Expect.Holds(100, Certain(Coordinates("<i8", [(1L << 52) + 100, -(1L << 52)])));

        // Doubles are what they are.
        long[] doubles = [BitConverter.DoubleToInt64Bits(Large + 256.0), BitConverter.DoubleToInt64Bits(-Large)];
        Expect.Holds(256, Certain(Coordinates("<f8", doubles)));
    }

    /// <summary>The doubles of the first two add up to about 2e-10 too much, and too little.</summary>
    [Theory]
    [InlineData("1000000.3", "-1000000", 0.3)]
    [InlineData("1000000.2", "-1000000", 0.2)]
    [InlineData("1700", "-1600", 100)]
    [InlineData("1.70000000000000000e+18", "-1.7e18", 0)]
    public void Repeats_that_keep_enough_digits_are_bounded_as_written(string first, string second, double norm)
    {
        byte[] file = Files.Text($"{Banner}1 1 2\n1 1 {first}\n1 1 {second}\n");
        foreach (bool streaming in new[] { false, true })
        {
            NormEstimate estimate = Certain(file, new ReadOptions { Streaming = streaming });
            Expect.Holds(norm, estimate);
            Assert.InRange(estimate.Upper, norm, norm * (1 + 1e-7));
        }
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Complex_repeats_are_bounded_as_written_too(bool streaming)
    {
        const string Entries = "2 2 3\n1 1 20000000.000000001 0\n1 1 -19999999 0\n2 2 0 0.5\n";
        byte[] file = Files.Text(Banner.Replace("real", "complex", StringComparison.Ordinal) + Entries);
        Expect.Holds(1.000000001, Certain(file, new ReadOptions { Streaming = streaming }));
    }

    [Theory, InlineData("real", ""), InlineData("complex", " 0")]
    public void A_factor_that_picks_out_a_cancelled_entry_does_not_rely_on_it(string field, string imaginary)
    {
        string entries = $"2 2 3\n1 1 1{imaginary}\n2 2 1000000.00000000005{imaginary}\n2 2 -1000000{imaginary}\n";
        byte[] content = Files.Text(Banner.Replace("real", field, StringComparison.Ordinal) + entries);
        using MatrixFile file = MatrixFile.Read(new MemoryStream(content), "file");
        int half = file.Operator.Rows / 2;
        double[] weights = [.. Enumerable.Repeat(1.0, half), .. Enumerable.Repeat(1e12, half)];
        LinearOperator[] factors = [LinearOperator.Diagonal(weights), CreateMatrix.DenseOfDiagonalArray(weights)];
        foreach (LinearOperator factor in factors)
        {
            Expect.Holds(50, SpectralNorm.Bound(factor * file.Operator, delta: 1e-12));
            Expect.Holds(50, SpectralNorm.Bound((2 * file.Operator).Transpose() * factor / 2, delta: 1e-12));
        }
    }

    [Theory]
    [InlineData(Banner + "2 2 2\n1 1 1e-400\n2 2 -1e-400\n")]
    [InlineData("1e-400,0\n0,1e-999\n")]
    [InlineData("[[1e-400, 0], [0, 0]]")]
    [InlineData("1 1:1.0D-400\n-1 2:1e-400\n")]
    public void A_matrix_of_entries_that_underflow_is_refused(string text) => Refuses("too small", Files.Text(text));

    [Fact]
    public void Entries_that_underflow_beside_others_do_no_harm()
    {
        Expect.Holds(2, Certain(Files.Text("1e-400,2\n0e-400,0.000\n")));
        Assert.Equal(0, Certain(Files.Text("0e-400,0.000000000000000000e+00\n-0.0,0\n")).Upper);
    }

    [Fact]
    public void A_streamed_matrix_that_underflows_is_not_taken_for_zero()
    {
        byte[] file = Files.Text($"{Banner}2 2 2\n1 1 1e-400\n2 2 1e-400\n{new string('\n', 1000)}");
        Assert.InRange(Certain(file, new ReadOptions { Streaming = true }).Upper, double.Epsilon, 1e-320);
    }

    [Fact]
    public void Wide_types_are_rounded_once()
    {
        var random = new RandomSource(Gate.SeedFor());
        for (int trial = 0; trial < 200; trial++)
        {
            var value = new decimal(random.Next(), random.Next(), random.Next(), false, (byte)random.Next(29));
            double nearest = double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            Assert.Equal(nearest, LinearOperator.From(new[,] { { value } }).Apply([1])[0]);
        }
    }

    [Fact]
    public void A_difference_of_entries_that_round_alike_is_not_taken_for_zero()
    {
        LinearOperator decimals = LinearOperator.From(new[,] { { 1.00000000000000001m } }) - LinearOperator.Identity(1);
        LinearOperator integers = LinearOperator.FromCsr(1, 1, [0, 2], [0, 0], new[] { (1L << 60) + 100, -(1L << 60) });
        Expect.Holds(1e-17, SpectralNorm.Bound(decimals, delta: 1e-12));
        Expect.Holds(100, SpectralNorm.Bound(integers, delta: 1e-12));
    }

    /// <summary>A SciPy matrix of one place, with two values.</summary>
    private static byte[] Coordinates(string type, long[] bits) => Files.Zip(
        compressed: false,
        ("format.npy", Files.Npy("|S3", "()", Files.Text("coo"))),
        ("shape.npy", Files.Npy("|u1", "(2,)", [1, 1])),
        ("row.npy", Files.Npy("|u1", "(2,)", [0, 0])),
        ("col.npy", Files.Npy("|u1", "(2,)", [0, 0])),
        ("data.npy", Files.Npy(type, "(2,)", bits.SelectMany(BitConverter.GetBytes))));

    private static NormEstimate Certain(byte[] content, ReadOptions? options = null)
    {
        using MatrixFile file = MatrixFile.Read(new MemoryStream(content), "file", options);
        return SpectralNorm.Bound(file.Operator, delta: 0, seed: 1);
    }

    private static void Refuses(string cause, byte[] content, ReadOptions? options = null) =>
        Expect.Refuses<MatrixFileException>(cause, () => MatrixFile.Read(new MemoryStream(content), "file", options));
}
