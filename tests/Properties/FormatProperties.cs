using System.Globalization;
using System.Text;

namespace NormBound.Tests.Properties;

/// <summary>A matrix written in any format and spelling reads back as itself, held or streamed.</summary>
public class FormatProperties
{
    [GateProperty(400)]
    public void Matrix_Market_reads_back(Seeded test)
    {
        RandomSource random = test.Random();
        string field = random.Pick("real", "integer", "complex", "pattern"), symmetry = random.Pick("general", "general", "symmetric", "skew-symmetric", "hermitian");
        bool array = field != "pattern" && random.Next(2) == 0, general = symmetry == "general", skew = symmetry == "skew-symmetric";
        int rows = random.Next(2, 9), columns = general ? random.Next(1, 9) : rows;
        Matrix<double> real = CreateMatrix.Dense<double>(rows, columns), imaginary = real.Clone();
        (int, int)[] stored = [.. from j in Enumerable.Range(0, columns) from i in Enumerable.Range(0, rows) where general || i > j || (i == j && !skew) select (i, j)];

        List<string> lines = [];
        string gap = random.Pick(" ", "\t", "   "), exponent = random.Pick("e", "E", "D", "d");
        foreach ((int i, int j) in array ? stored : random.GetItems(stored, random.Next(20)))
        {
            double a = field switch { "pattern" => 1, "integer" => random.Next(-999, 999), _ => random.NextNormal() };
            double b = field == "complex" && !(symmetry == "hermitian" && i == j) ? random.NextNormal() : 0;
            (real[i, j], imaginary[i, j]) = (real[i, j] + a, imaginary[i, j] + b);
            if (!general && i != j)
                (real[j, i], imaginary[j, i]) = (real[j, i] + (skew ? -a : a), imaginary[j, i] + (symmetry == "symmetric" ? b : -b));
            string values = field switch { "pattern" => "", "integer" => Files.Spell(a), "real" => Number(a), _ => Number(a) + gap + Number(b) };
            lines.Add(random.Pick("", "", " ", "\n", "% note\n") + (array ? "" : $"{i + 1}{gap}{j + 1}{gap}") + values);
        }

        string banner = $"%%MatrixMarket matrix {(array ? "array" : "coordinate")} {field} {symmetry}";
        string text = $"{random.Pick(banner, banner.ToUpperInvariant(), " " + banner[1..])}\n%\n\n{rows} {columns} {(array ? "" : lines.Count)}\n{string.Join('\n', lines)}{random.Pick("", "\n", "\n\n")}";
        ReadsBack(field == "complex" ? Matrices.RealForm(real, imaginary) : real, Encode(text, random), random, text);

        string Number(double value) => random.Pick(Files.Spell(value), (value > 0 ? "+" : "") + Files.Spell(value, "E16").Replace("E", exponent));
    }

    [GateProperty(400)]
    public void NumPy_and_safetensors_read_back(Seeded test)
    {
        RandomSource random = test.Random();
        (string descr, string? dtype, Func<double, byte[]> encode) = random.Pick<(string, string?, Func<double, byte[]>)>(
            ("b1", "BOOL", v => [(byte)v]), ("i1", "I8", v => [(byte)(sbyte)v]), ("u1", "U8", v => [(byte)v]),
            ("i2", "I16", v => BitConverter.GetBytes((short)v)), ("u2", "U16", v => BitConverter.GetBytes((ushort)v)),
            ("i4", "I32", v => BitConverter.GetBytes((int)v)), ("u4", "U32", v => BitConverter.GetBytes((uint)v)),
            ("i8", "I64", v => BitConverter.GetBytes((long)v)), ("u8", "U64", v => BitConverter.GetBytes((ulong)v)),
            ("f2", "F16", v => BitConverter.GetBytes((Half)v)), ("f4", "F32", v => BitConverter.GetBytes((float)v)), ("f8", "F64", BitConverter.GetBytes),
            ("c8", "C64", v => BitConverter.GetBytes((float)v)), ("c16", null, BitConverter.GetBytes), ("", "BF16", v => BitConverter.GetBytes((float)v)[2..]));
        bool safetensors = descr == "" || (dtype is not null && random.Next(3) == 0), complex = descr.StartsWith('c');
        bool fortran = !safetensors && random.Next(2) == 0, bigEndian = !safetensors && random.Next(2) == 0;

        // Integers reach their type's top bit, and the rest are exact in eight bits.
        double unit = descr is ['i' or 'u', char size] ? Math.Pow(256, size - '1') : descr == "b1" ? 1 : 0.125;
        int rows = random.Next(1, 12), columns = random.Next(1, 12);
        Matrix<double> real = Draw(), imaginary = Draw();
        IEnumerable<double> values = complex ? Flat(real).Zip(Flat(imaginary)).SelectMany(pair => new[] { pair.First, pair.Second }) : Flat(real);
        byte[] data = [.. values.SelectMany(value => bigEndian ? encode(value).Reverse() : encode(value))];

        string? name = "layer.w";
        byte[] file = Files.Npy((bigEndian ? ">" : "<") + descr, $"({rows}, {columns})", data, fortran, random.Next(1, 4));
        if (safetensors)
        {
            file = Files.Safetensors(
                $$$"""{"__metadata__":{"a":"b"},"layer.w":{"dtype":"{{{dtype}}}","shape":[{{{rows}}},{{{columns}}}],"data_offsets":[20000,{{{20000 + data.Length}}}]},"other":{"dtype":"U8","shape":[20000],"data_offsets":[0,20000]}}  """,
                [.. new byte[20000], .. data]);
        }
        else
        {
            (file, name) = random.Next(3) == 0 ? (Files.Zip(random.Next(2) == 0, ("other.npy", [1]), ("layer.w.npy", file)), name) : (file, null);
        }

        ReadsBack(complex ? Matrices.RealForm(real, imaginary) : real, file, random, (descr, dtype, fortran, bigEndian), new() { Name = name });

        Matrix<double> Draw() => CreateMatrix.Dense(rows, columns, (_, _) => unit * (descr == "b1" ? random.Next(2) : descr.StartsWith('u') ? random.Next(256) : random.Next(-128, 128)));

        double[] Flat(Matrix<double> matrix) => fortran ? matrix.ToColumnMajorArray() : matrix.ToRowMajorArray();
    }

    [GateProperty(1000)]
    public void Delimited_text_reads_back(Seeded test)
    {
        RandomSource random = test.Random();
        Matrix<double> matrix = random.Gaussian(random.Next(2, 7), random.Next(2, 7));
        string delimiter = random.Pick(",", ", ", ";", "\t", " ", "   ", "|"), quote = random.Pick("", "", "\""), trailing = random.Pick("", "", delimiter), format = random.Pick("R", "E17");
        bool comma = random.Next(3) == 0 && (delimiter[0] != ',' || quote != ""), blanks = delimiter[0] == ' ';
        string labels = blanks ? random.Pick("none", "words") : random.Pick("none", "none", "words", "pandas");

        List<string> lines = [.. random.Pick<string[]>([], [], ["# saved by hand"], ["Größen"], ["\"Stiffness, run 2\"", ""])];
        if (labels == "pandas" || random.Next(2) == 0)
            lines.Add(Line(blanks ? "name" : "", Enumerable.Range(0, matrix.ColumnCount).Select(j => labels == "pandas" ? $"{j}" : $"{quote}Maß{j}{quote}")));
        lines.AddRange(matrix.EnumerateRows().Select((row, i) => Line(
            labels == "pandas" ? $"{7 * i}" : $"r{i}", row.Select(value => quote + Files.Spell(value, format).Replace('.', comma ? ',' : '.') + quote)) + random.Pick("", "", "", "\n")));

        string text = string.Join('\n', lines) + random.Pick("", "\n");
        ReadsBack(matrix, Encode(text, random), random, text, streams: false);

        string Line(string label, IEnumerable<string> cells) => string.Join(delimiter, labels == "none" ? cells : cells.Prepend(label)) + trailing;
    }

    [GateProperty(2000)]
    public void A_number_is_read_as_the_framework_reads_it(Seeded test)
    {
        RandomSource random = test.Random();
        string text = random.Pick("", "-", "+") + Digits(1, 25) + random.Pick("", ".", "." + Digits(1, 40)) + random.Pick("", $"e{random.Next(-340, 260)}", $"E+0{random.Next(99)}");
        using MatrixFile file = MatrixFile.Read(new MemoryStream(Files.Text(text)), "number", new() { DecimalComma = false });
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), file.Operator.Apply([1])[0]);

        string Digits(int least, int most) => new(random.GetItems<char>("00123456789", random.Next(least, most)));
    }

    /// <summary>Several blocks long, at any scale, in row order or not.</summary>
    [GateProperty(6)]
    public void A_streamed_file_gives_the_answer_of_the_held_one(Seeded test)
    {
        RandomSource random = test.Random();
        bool dense = random.Next(2) == 0, byRows = random.Next(2) == 0;
        double scale = random.Pick(1, 1e250, 1e-250);
        Matrix<double> matrix = scale * (dense ? random.Gaussian(1103, 499) : random.Gaussian(311, 257).MapIndexed((i, _, entry) => i % 50 == 3 ? 0 : entry));
        IEnumerable<(int, int, double)> entries = matrix.EnumerateIndexed().Where(entry => entry.Item3 != 0);
        byte[] file = dense ? Files.Npy(matrix, fortran: !byRows) : Files.Coordinate(311, 257, [.. byRows ? entries.OrderBy(entry => entry.Item1) : entries]);
        foreach (Method method in Enum.GetValues<Method>())
        {
            using MatrixFile streamed = MatrixFile.Read(new MemoryStream(file), "file", new() { Streaming = true });
            NormEstimate held = method.Estimate(matrix, test.Seed, products: 6), estimate = method.Estimate(streamed.Operator, test.Seed, products: 6);
            Expect.Close([held.Lower, held.Upper], [estimate.Lower, estimate.Upper], 1e-11, method);
            Assert.Equal(method switch { Method.Vanilla => 1, Method.Lanczos => byRows ? 3 : dense ? 4 : 6, _ => byRows ? 1 : 2 }, streamed.Passes);
        }
    }

    private static byte[] Encode(string text, RandomSource random)
    {
        Encoding encoding = random.Pick(new UTF8Encoding(false), Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode, new UnicodeEncoding(false, false), Encoding.UTF32);
        return [.. encoding.GetPreamble(), .. encoding.GetBytes(text.Replace("\n", random.Pick("\n", "\r\n", "\r")))];
    }

    private static void ReadsBack(Matrix<double> expected, byte[] file, RandomSource random, object what, ReadOptions? options = null, bool streams = true)
    {
        options ??= new();
        byte[] packed = random.Next(4) == 0 ? Files.Gzip(file) : file;
        using MatrixFile held = MatrixFile.Read(random.Pick(new MemoryStream(packed), new Files.Pipe(packed)), what.ToString()!, options);
        Expect.SameMatrix(expected, held.Operator, random, what, 1e-14);
        if (!streams)
            return;

        using MatrixFile streamed = MatrixFile.Read(new MemoryStream(file is [0x50, 0x4B, ..] ? file : packed), what.ToString()!, options with { Streaming = true });
        Expect.SameMatrix(expected, streamed.Operator, random, $"streamed {what}", 1e-14);
        foreach (Method method in new[] { Method.Counterbalance, Method.Lanczos })
            Expect.Close(method.Estimate(held.Operator, 1).Statistic, method.Estimate(streamed.Operator, 1).Statistic, 1e-9, $"{method} on {what}");
    }
}
