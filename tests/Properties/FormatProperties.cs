using System.Globalization;
using System.Text;

namespace NormBound.Tests.Properties;

/// <summary>A matrix written in any format and spelling reads back as itself, held or streamed.</summary>
[Trait("Speed", "Slow")]
public class FormatProperties
{
    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        Encoding.UTF8,
        Encoding.Latin1,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        new UnicodeEncoding(bigEndian: false, byteOrderMark: false),
        Encoding.UTF32,
    ];

    [GateProperty(400)]
    public void Matrix_Market_reads_back(Seeded test)
    {
        RandomSource random = test.Random();
        var market = new RandomMatrixMarket(random);
        byte[] file = Encode(market.Text, random);
        ReadsBack(market.Matrix, file, random, market.Text);
    }

    [GateProperty(400)]
    public void NumPy_and_safetensors_read_back(Seeded test)
    {
        RandomSource random = test.Random();
        var file = new RandomArrayFile(random);
        ReadsBack(file.Matrix, file.Content, random, file.ToString(), new ReadOptions { Name = file.Name });
    }

    [GateProperty(1000)]
    public void Delimited_text_reads_back(Seeded test)
    {
        RandomSource random = test.Random();
        var table = new RandomTable(random);
        byte[] file = Encode(table.Text, random);
        ReadsBack(table.Matrix, file, random, table.Text, streams: false);
    }

    [GateProperty(2000)]
    public void A_number_is_read_as_the_framework_reads_it(Seeded test)
    {
        RandomSource random = test.Random();
        string sign = random.Pick("", "-", "+");
        string whole = Digits(1, 25);
        string fraction = random.Pick("", ".", "." + Digits(1, 40));
        string exponent = random.Pick("", $"e{random.Next(-340, 260)}", $"E+0{random.Next(99)}");
        string text = sign + whole + fraction + exponent;

        var options = new ReadOptions { DecimalComma = false };
        using MatrixFile file = MatrixFile.Read(new MemoryStream(Files.Text($"{text} 1")), "number", options);
        double read = file.Operator.Apply([1, 0])[0];

        // Only zero is read as zero.
        double nearest = double.Parse(text, CultureInfo.InvariantCulture);
        bool underflows = nearest == 0 && (whole + fraction).Trim('0', '.').Length > 0;
        Assert.Equal(underflows ? Math.CopySign(double.Epsilon, nearest) : nearest, read);

        string Digits(int least, int most) => new(random.GetItems<char>("00123456789", random.Next(least, most)));
    }

    /// <summary>Several blocks long, at any scale, in row order or not.</summary>
    [GateProperty(6)]
    public void A_streamed_file_gives_the_answer_of_the_held_one(Seeded test)
    {
        const int Products = 6;
        RandomSource random = test.Random();
        bool dense = random.Next(2) == 0;
        bool byRows = random.Next(2) == 0;
        double scale = random.Pick(1, 1e250, 1e-250);
        Matrix<double> matrix = scale * (dense ? random.Gaussian(1103, 499) : WithEmptyRows(random.Gaussian(311, 257)));
        byte[] file = dense ? Files.Npy(matrix, fortran: !byRows) : CoordinateFile(matrix, byRows);

        var options = new ReadOptions { Streaming = true };
        foreach (Method method in Enum.GetValues<Method>())
        {
            using MatrixFile streamed = MatrixFile.Read(new MemoryStream(file), "file", options);
            NormEstimate held = method.Estimate(matrix, test.Seed, products: Products);
            NormEstimate estimate = method.Estimate(streamed.Operator, test.Seed, products: Products);
            Expect.Close(held.Statistic, estimate.Statistic, 1e-11, method);

            // Each storage has its own bound on rounding.
            Expect.Close([held.Lower, held.Upper], [estimate.Lower, estimate.Upper], 1e-7, method);
            Assert.Equal(PassesForSixProducts(method, dense, byRows), streamed.Passes);
        }
    }

    private static int PassesForSixProducts(Method method, bool dense, bool byRows) => method switch
    {
        Method.Vanilla => 1,
        Method.Lanczos when byRows => 3,
        Method.Lanczos when dense => 4,
        Method.Lanczos => 6,
        _ => byRows ? 1 : 2,
    };

    private static Matrix<double> WithEmptyRows(Matrix<double> matrix) =>
        matrix.MapIndexed((i, _, entry) => i % 50 == 3 ? 0 : entry);

    /// <summary>The entries that are not zero, row by row or else column by column.</summary>
    private static byte[] CoordinateFile(Matrix<double> matrix, bool byRows)
    {
        IEnumerable<(int Row, int Column, double Value)> entries = matrix.EnumerateIndexed();
        entries = entries.Where(entry => entry.Value != 0);
        if (byRows)
            entries = entries.OrderBy(entry => entry.Row);
        return Files.Coordinate(matrix.RowCount, matrix.ColumnCount, [.. entries]);
    }

    /// <summary>The text in a random encoding, with a random kind of line ending.</summary>
    private static byte[] Encode(string text, RandomSource random)
    {
        Encoding encoding = random.Pick(Encodings);
        string newline = random.Pick("\n", "\r\n", "\r");
        return [.. encoding.GetPreamble(), .. encoding.GetBytes(text.Replace("\n", newline))];
    }

    /// <summary>Reads the file, perhaps gzipped and perhaps from a pipe, and then streams it.</summary>
    private static void ReadsBack(
        Matrix<double> expected,
        byte[] file,
        RandomSource random,
        string what,
        ReadOptions? options = null,
        bool streams = true)
    {
        options ??= new();
        byte[] packed = random.Next(4) == 0 ? Files.Gzip(file) : file;
        Stream source = random.Pick(new MemoryStream(packed), new Files.Pipe(packed));
        using MatrixFile held = MatrixFile.Read(source, what, options);
        Expect.SameMatrix(expected, held.Operator, random, what, 1e-14);
        if (!streams)
            return;

        bool isZip = file.AsSpan().StartsWith("PK"u8);
        var seekable = new MemoryStream(isZip ? file : packed);
        using MatrixFile streamed = MatrixFile.Read(seekable, what, options with { Streaming = true });
        Expect.SameMatrix(expected, streamed.Operator, random, $"streamed {what}", 1e-14);
        foreach (Method method in new[] { Method.Counterbalance, Method.Lanczos })
        {
            double fromHeld = method.Estimate(held.Operator, seed: 1).Statistic;
            double fromStreamed = method.Estimate(streamed.Operator, seed: 1).Statistic;
            Expect.Close(fromHeld, fromStreamed, 1e-9, $"{method} on {what}");
        }
    }
}
