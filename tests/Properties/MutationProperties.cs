namespace NormBound.Tests.Properties;

/// <summary>A damaged file is read or cleanly refused: it never crashes, hangs or yields an entry that is not finite.</summary>
public class MutationProperties
{
    public static TheoryData<string> Cases => [.. Directory.GetFiles(Reference.Case("")).Where(path => new FileInfo(path).Length > 0).Select(path => Path.GetFileName(path)).Where(name => name != "expected.tsv")];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_mutated_file_is_read_or_refused(string name)
    {
        byte[] original = File.ReadAllBytes(Reference.Case(name));
        var options = new ReadOptions { Name = name == "two-arrays.npz" ? "left" : null, Convolution = name == "kernel.npy" ? new(5, 4) : null };
        Gate.ForAll(Seeded.Cases(), (int)(100 * Gate.Scale), test => ReadOrRefuse(original, options, test.Random()), name);
    }

    /// <summary>Compression would hide the tar headers from the mutations.</summary>
    [GateProperty(300)]
    public void A_mutated_tar_archive_is_read_or_refused(Seeded test) =>
        ReadOrRefuse(Files.Tar(("a/b.mtx", [1, 2]), ("a/a.mtx", File.ReadAllBytes(Reference.Case("skew.mtx")))), new(), test.Random());

    /// <summary>Here the checksums fit, so the damage reaches the sparse layouts' own checks.</summary>
    [GateProperty(1000)]
    public void A_sparse_archive_with_a_mutated_member_is_read_or_refused(Seeded test)
    {
        RandomSource random = test.Random();
        using System.IO.Compression.ZipArchive zip = System.IO.Compression.ZipFile.OpenRead(random.Pick(Directory.GetFiles(Reference.Case(""), "sparse-*.npz").Order().ToArray()));
        int victim = random.Next(zip.Entries.Count);
        Read(Files.Zip(false, [.. zip.Entries.Select((entry, i) =>
        {
            byte[] content = new byte[entry.Length];
            using Stream stream = entry.Open();
            stream.ReadExactly(content);
            if (i == victim)
                content[random.Pick(random.Next(128, content.Length), random.Next(10, 70))] = random.Pick<byte>(0, 1, 2, 9, 0xFF, (byte)'0', (byte)'7');
            return (entry.FullName, content);
        })]), new(), random);
    }

    private static void ReadOrRefuse(byte[] original, ReadOptions options, RandomSource random)
    {
        int place = random.Next(original.Length), start = Array.LastIndexOf(original, (byte)'\n', Math.Max(0, place - 1)) + 1;
        int end = Array.IndexOf(original, (byte)'\n', Math.Max(start, place)) is int found and >= 0 ? found + 1 : original.Length;
        byte changed = random.Pick((byte)random.Next(256), random.Pick("09-.,;e \"\n#%("u8.ToArray()));
        Read(
            random.Pick<byte[]>(original[..place], [.. original[..place], changed, .. original[(place + 1)..]], [.. original[..place], changed, .. original[place..]], [.. original[..end], .. original[start..]]),
            options with { Streaming = random.Next(4) == 0 }, random);
    }

    private static void Read(byte[] content, ReadOptions options, RandomSource random)
    {
        try
        {
            using MatrixFile file = MatrixFile.Read(random.Pick(new MemoryStream(content), new Files.Pipe(content)), "mutant", options);
            if ((long)file.Rows + file.Columns < 100_000)
                Assert.All(file.Operator.Apply([.. Enumerable.Repeat(1e-9, file.Operator.Columns)]), entry => Assert.True(double.IsFinite(entry)));
        }
        catch (MatrixFileException refusal)
        {
            Assert.StartsWith("mutant", refusal.Message, StringComparison.Ordinal);
            Assert.DoesNotContain(refusal.Message, char.IsControl);
        }
    }
}
