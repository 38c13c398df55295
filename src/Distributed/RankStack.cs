namespace NormBound.Distributed;

/// <summary>
/// The ranks' blocks of rows as one matrix, or its magnitudes. Only the leader multiplies with it: it asks every rank's
/// <see cref="BlockServer"/>, its own among them.
/// </summary>
internal sealed class RankStack : BlockOperator
{
    private readonly Connection connection;
    private readonly BlockFacts[] blocks;
    private readonly bool isOfMagnitudes;
    private readonly RemoteSweep remote;

    private RankStack(Connection connection, BlockFacts[] blocks, Block own, bool isOfMagnitudes)
        : base(own.AllRows, own.Columns, blocks.All(block => block.HasTranspose), blocks.Max(block => block.Precision))
    {
        this.connection = connection;
        this.blocks = blocks;
        this.isOfMagnitudes = isOfMagnitudes;
        remote = new RemoteSweep(isOfMagnitudes);
        Traits = Traits.Of(Array.ConvertAll(blocks, block => block.Traits)) with { Sweeps = SweepKind.HoldsImages };
    }

    internal override Team Team => connection.Ranks;

    internal override Traits Traits { get; }

    public static RankStack Of(Ranks ranks, LinearOperator? rows)
    {
        BlockFacts[] all = BlockFacts.Share(ranks, rows);
        BlockFacts[] filled = Array.FindAll(all, block => block.Rows > 0);
        RequireOneMatrix(all, filled);

        BlockFacts[] before = all[..ranks.Collectives.Rank];
        var matrix = new Block(rows, before.Sum(each => each.Rows), all.Sum(each => each.Rows), filled[0].Columns);

        // The moduli of a complex block have half its shape, and do not stack with the magnitudes of a real one.
        int width = filled[0].ColumnsOfMagnitudes;
        Block? magnitudes = null;
        if (width > 0 && filled.All(block => block.ColumnsOfMagnitudes == width))
        {
            int firstRow = before.Sum(each => each.RowsOfMagnitudes);
            magnitudes = new Block(rows?.Magnitudes, firstRow, all.Sum(each => each.RowsOfMagnitudes), width);
        }

        return new RankStack(new Connection(ranks, matrix, magnitudes), filled, matrix, isOfMagnitudes: false);
    }

    internal override ErrorBound Error(ErrorUse use) => connection.Error(use);

    internal override void Product(ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        Message request = connection.Begin(Request.Product);
        request.Write(isOfMagnitudes).Write(transposed).Write(inputs.Length);
        foreach (double[] input in inputs)
            input.CopyTo(request.Extend(input.Length));

        Message sums = connection.Multiply();
        foreach (double[] output in outputs)
            sums.Read(output.Length).CopyTo(output);
    }

    internal override void Run(Sweep sweep, Sweep? ofMagnitudes = null)
    {
        // A run on the transpose has started from vectors as long as all the rows, and holds its own images.
        if (!sweep.HoldsNoImages)
        {
            base.Run(sweep, ofMagnitudes);
            return;
        }

        Message request = connection.Begin(Request.Sweeps).Write(ofMagnitudes is null ? 1 : 2);
        remote.Write(sweep, request);
        if (ofMagnitudes is not null)
            ((RankStack)Magnitudes!).remote.Write(ofMagnitudes, request);

        Message sums = connection.Multiply();
        connection.ShareOf(isOfMagnitudes).Complete(sweep, sums);
        if (ofMagnitudes is not null)
            connection.ShareOf(isOfMagnitudes: true).Complete(ofMagnitudes, sums);
    }

    protected override LinearOperator? TakeMagnitudes()
    {
        if (isOfMagnitudes)
            return this;
        return connection.Magnitudes is Block own ? new RankStack(connection, blocks, own, isOfMagnitudes: true) : null;
    }

    private static void RequireOneMatrix(BlockFacts[] all, BlockFacts[] filled)
    {
        if (filled.Length == 0)
            throw new ArgumentException("No rank has any rows.");

        int other = Array.FindIndex(all, block => block.Rows > 0 && block.Columns != filled[0].Columns);
        if (other >= 0)
        {
            throw new ArgumentException(
                $"Size mismatch: the rows of rank {other} have {all[other].Columns} columns, "
                + $"but those of rank {Array.IndexOf(all, filled[0])} have {filled[0].Columns}.");
        }

        long rows = all.Sum(block => (long)block.Rows);
        Guard.Range(rows, rows <= Array.MaxLength, "below 2^31", "The number of all the ranks' rows");
    }
}
