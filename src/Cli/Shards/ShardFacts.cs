using NormBound.Formats;

namespace NormBound.Cli;

/// <summary>What every rank knows of a shard, whichever has read it.</summary>
internal sealed record ShardFacts(
    string Name, bool IsComplex, ColumnNumbering Numbering, string ColumnNames, FileFacts File)
{
    private const int MostListedFormats = 3;
    private const string JoinThem = "Join the files into one, or save each as Matrix Market.";

    private IEnumerable<string> SortedNames => ColumnNames.Split('\0').Order(StringComparer.Ordinal);

    public static ShardFacts Of(MatrixFile file, string name, bool isStreamed) =>
        new(name, file.IsComplex, file.Numbering, string.Join('\0', file.ColumnNames), FileFacts.Of(file, isStreamed));

    public static void RequireOneMatrix(ShardFacts[] shards)
    {
        if (shards.Length == 1)
            return;
        if (Array.Find(shards, shard => shard.Numbering == ColumnNumbering.OfItsOwn) is ShardFacts apart)
        {
            throw new UsageException(
                $"{apart.Name}: its columns were numbered from its own contents, and may not line up with those of "
                + $"the other files. {JoinThem}");
        }

        ShardFacts? fromZero = Array.Find(shards, shard => shard.Numbering == ColumnNumbering.FromZero);
        ShardFacts? fromOne = Array.Find(shards, shard => shard.Numbering == ColumnNumbering.FromOne);
        if (fromZero is not null && fromOne is not null)
            throw new UsageException($"{fromOne.Name}: it has no index 0, but {fromZero.Name} has. {JoinThem}");

        // The odd one out is the one to name, even if it comes first.
        ShardFacts usual = shards.GroupBy(shard => shard.File.Columns).MaxBy(alike => alike.Count())!.First();
        if (Array.Find(shards, shard => shard.File.Columns != usual.File.Columns) is ShardFacts odd)
        {
            string remedy = odd.Numbering == ColumnNumbering.Stated ? "Check the list of files." : JoinThem;
            throw new UsageException(
                $"{odd.Name}: it has {odd.File.Columns} columns, but {usual.Name} has {usual.File.Columns}, "
                + $"so they are not blocks of rows of one matrix. {remedy}");
        }

        foreach ((ShardFacts first, ShardFacts other) in OtherHeaders(shards))
        {
            if (other.SortedNames.SequenceEqual(first.SortedNames))
                throw Reordered(first, other);
        }

        long rows = shards.Sum(shard => (long)shard.File.Rows) * (shards.Any(shard => shard.IsComplex) ? 2 : 1);
        if (rows > Array.MaxLength)
        {
            throw new UsageException(
                $"Together the files have {rows} rows, counting a complex one twice. The limit is {Array.MaxLength}.");
        }
    }

    /// <summary>The facts of the whole matrix. Each note and warning names its file.</summary>
    public static FileFacts Whole(ShardFacts[] shards, ReadOptions options)
    {
        FileFacts[] files = Array.ConvertAll(shards, shard => shard.File);
        string[] formats = [.. files.Select(file => file.Format).Distinct()];
        string listed = string.Join("; ", formats.Take(MostListedFormats));
        string more = formats.Length > MostListedFormats ? "; and others" : "";
        return files[0] with
        {
            Rows = files.Sum(file => file.Rows),
            StoredEntries = files.Sum(file => file.StoredEntries),
            Format = files.Length == 1 ? listed : $"{files.Length} blocks of rows: {listed}{more}",
            Passes = files.Max(file => file.Passes),
            Notes = [.. shards.SelectMany(shard => shard.File.Notes.Select(note => $"{shard.Name}: {note}"))],
            Warnings =
            [
                .. shards.SelectMany(shard => shard.File.Warnings.Select(warning => $"{shard.Name}: {warning}")),
                .. shards.CountBy(shard => shard.Name).Where(name => name.Value > 1).Select(name => Repeated(name.Key)),
                .. OtherHeaders(options.Header is null ? shards : []).Select(pair => Renamed(pair.First, pair.Other)),
            ],
        };
    }

    public static byte[] Pack(ShardFacts[] shards)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach ((string name, bool isComplex, ColumnNumbering numbering, string columnNames, FileFacts file) in shards)
        {
            writer.Write(name);
            writer.Write(isComplex);
            writer.Write((int)numbering);
            writer.Write(columnNames);
            writer.Write(file.Rows);
            writer.Write(file.Columns);
            writer.Write(file.StoredEntries);
            writer.Write(file.Format);
            writer.Write(file.Passes);
            writer.Write(file.IsStreamed);

            // Remarks are escaped, so none has a line break.
            writer.Write(string.Join('\n', file.Notes));
            writer.Write(string.Join('\n', file.Warnings));
        }

        return bytes.ToArray();
    }

    public static IEnumerable<ShardFacts> Unpack(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        while (reader.BaseStream.Position < bytes.Length)
        {
            yield return new ShardFacts(
                Name: reader.ReadString(),
                IsComplex: reader.ReadBoolean(),
                Numbering: (ColumnNumbering)reader.ReadInt32(),
                ColumnNames: reader.ReadString(),
                File: ReadFile(reader));
        }
    }

    private static FileFacts ReadFile(BinaryReader reader) => new(
        Rows: reader.ReadInt32(),
        Columns: reader.ReadInt32(),
        StoredEntries: reader.ReadInt64(),
        Format: reader.ReadString(),
        Passes: reader.ReadInt32(),
        IsStreamed: reader.ReadBoolean())
    {
        Notes = reader.ReadString().Split('\n', StringSplitOptions.RemoveEmptyEntries),
        Warnings = reader.ReadString().Split('\n', StringSplitOptions.RemoveEmptyEntries),
    };

    /// <summary>The first table with a header, paired with each whose header differs from it.</summary>
    private static IEnumerable<(ShardFacts First, ShardFacts Other)> OtherHeaders(ShardFacts[] shards)
    {
        ShardFacts[] named = Array.FindAll(shards, shard => shard.ColumnNames.Length > 0);
        return named.Where(other => other.ColumnNames != named[0].ColumnNames).Select(other => (named[0], other));
    }

    private static UsageException Reordered(ShardFacts first, ShardFacts other) =>
        new($"{other.Name}: it has the columns of {first.Name} in another order. Save them in the same one.");

    private static string Renamed(ShardFacts first, ShardFacts other) =>
        $"{other.Name}: its columns have other names than those of {first.Name}, and were matched by their places. "
        + "If that is right, give --header yes";

    private static string Repeated(string name) =>
        $"{name}: it is listed more than once, so its rows are repeated. List it once, or copy it if that is meant";
}
