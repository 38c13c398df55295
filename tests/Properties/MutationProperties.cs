using System.IO.Compression;

namespace NormBound.Tests.Properties;

/// <summary>
/// A damaged file is read or cleanly refused: it never crashes, hangs or yields an entry that is not finite.
/// </summary>
[Trait("Speed", "Slow")]
public class MutationProperties
{
    public static TheoryData<string> Cases =>
    [
        .. Directory.GetFiles(Reference.Case(""))
            .Where(path => new FileInfo(path).Length > 0)
            .Select(path => Path.GetFileName(path))
            .Where(name => name != "expected.tsv"),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_mutated_file_is_read_or_refused(string name)
    {
        byte[] original = File.ReadAllBytes(Reference.Case(name));
        var options = new ReadOptions
        {
            Name = name == "two-arrays.npz" ? "left" : null,
            Convolution = name == "kernel.npy" ? new(5, 4) : null,
        };
        int count = (int)(100 * Gate.Scale);
        Gate.ForAll(Seeded.Cases(), count, test => MutateAndRead(original, options, test.Random()), name);
    }

    public static TheoryData<string> Written =>
        [.. FileCase.Rows("written").DistinctBy(row => FileCase.Parse(row).Path + row.Contains("--layout"))];

    [Theory]
    [MemberData(nameof(Written))]
    public void A_mutated_file_of_another_program_is_read_or_refused(string row)
    {
        var file = FileCase.Parse(row);
        byte[] original = File.ReadAllBytes(file.Path);
        int count = (int)(12 * Gate.Scale);
        Gate.ForAll(Seeded.Cases(), count, test => MutateAndRead(original, file.Options, test.Random()), row);
    }

    /// <summary>Here the checksums fit, so the damage reaches the XML.</summary>
    [GateProperty(100)]
    public void A_workbook_with_a_mutated_part_is_read_or_refused(Seeded test)
    {
        RandomSource random = test.Random();
        string[] workbooks = [.. Directory.GetFiles(FileCase.Locate("written"), "*.xlsx").Order()];
        (string Name, byte[] Content)[] parts = Unzip(random.Pick(workbooks));

        string name = random.Pick("xl/workbook.xml", "xl/styles.xml", "xl/worksheets/sheet1.xml");
        int victim = Array.FindIndex(parts, part => part.Name.Replace('\\', '/') == name);
        parts[victim].Content = Mutate(parts[victim].Content, random);
        ReadOrRefuse(Files.Zip(compressed: false, parts), new ReadOptions(), random);
    }

    /// <summary>Compression would hide the tar headers from the mutations.</summary>
    [GateProperty(300)]
    public void A_mutated_tar_archive_is_read_or_refused(Seeded test)
    {
        byte[] matrix = File.ReadAllBytes(Reference.Case("skew.mtx"));
        byte[] archive = Files.Tar(("a/b.mtx", [1, 2]), ("a/a.mtx", matrix));
        MutateAndRead(archive, new ReadOptions(), test.Random());
    }

    /// <summary>Here the checksums fit, so the damage reaches the sparse layouts' own checks.</summary>
    [GateProperty(1000)]
    public void A_sparse_archive_with_a_mutated_member_is_read_or_refused(Seeded test)
    {
        RandomSource random = test.Random();
        string[] archives = [.. Directory.GetFiles(Reference.Case(""), "sparse-*.npz").Order()];
        (string Name, byte[] Content)[] members = Unzip(random.Pick(archives));

        byte[] victim = random.Pick(members).Content;
        int inData = random.Next(Files.NpyDataOffset, victim.Length);
        int inDictionary = random.Next(Files.NpyPrefixLength, 70);
        int place = random.Pick(inData, inDictionary);
        victim[place] = random.Pick<byte>(0, 1, 2, 9, 0xFF, (byte)'0', (byte)'7');

        ReadOrRefuse(Files.Zip(compressed: false, members), new ReadOptions(), random);
    }

    private static (string Name, byte[] Content)[] Unzip(string path)
    {
        using ZipArchive zip = ZipFile.OpenRead(path);
        return [.. zip.Entries.Select(entry => (entry.FullName, ContentOf(entry)))];
    }

    private static byte[] ContentOf(ZipArchiveEntry entry)
    {
        byte[] content = new byte[entry.Length];
        using Stream stream = entry.Open();
        stream.ReadExactly(content);
        return content;
    }

    private static void MutateAndRead(byte[] original, ReadOptions options, RandomSource random)
    {
        byte[] mutant = Mutate(original, random);
        bool streaming = random.Next(4) == 0;
        ReadOrRefuse(mutant, options with { Streaming = streaming }, random);
    }

    private static byte[] Mutate(byte[] original, RandomSource random)
    {
        int place = random.Next(original.Length);
        byte anyByte = (byte)random.Next(256);
        byte syntax = random.Pick("09-.,;e \"\n#%([]:\0"u8.ToArray());
        byte stray = random.Pick(anyByte, syntax);

        byte[] truncated = original[..place];
        byte[] replaced = [.. original[..place], stray, .. original[(place + 1)..]];
        byte[] inserted = [.. original[..place], stray, .. original[place..]];
        return random.Pick(truncated, replaced, inserted, WithLineRepeated(original, place));
    }

    private static byte[] WithLineRepeated(byte[] original, int place)
    {
        int start = Array.LastIndexOf(original, (byte)'\n', Math.Max(0, place - 1)) + 1;
        int newline = Array.IndexOf(original, (byte)'\n', Math.Max(start, place));
        int end = newline >= 0 ? newline + 1 : original.Length;
        return [.. original[..end], .. original[start..]];
    }

    private static void ReadOrRefuse(byte[] content, ReadOptions options, RandomSource random)
    {
        // A mutant may declare a size whose vectors would fill the memory.
        const int TooLargeToApply = 100_000;
        Stream source = random.Pick(new MemoryStream(content), new Files.Pipe(content));
        try
        {
            using MatrixFile file = MatrixFile.Read(source, "mutant", options);
            if ((long)file.Rows + file.Columns >= TooLargeToApply)
                return;

            double[] probe = [.. Enumerable.Repeat(1e-9, file.Operator.Columns)];
            Assert.All(file.Operator.Apply(probe), entry => Assert.True(double.IsFinite(entry)));
        }
        catch (MatrixFileException refusal)
        {
            Assert.StartsWith("mutant", refusal.Message, StringComparison.Ordinal);
            Assert.DoesNotContain(refusal.Message, char.IsControl);
        }
    }
}
