namespace NormBound;

/// <summary>
/// A matrix stored by rows. Its products are bound by memory, so it reads each row once for both directions: it forms
/// the row's entry of Ax, and at once adds the row's share of Aᵀ(Ax). Large matrices are split between the cores.
/// </summary>
internal abstract class RowOperator(int rows, int columns) : BlockOperator(rows, columns, hasTranspose: true)
{
    /// <summary>The sums of the parts add this many roundings at most.</summary>
    protected const int MostParts = 16;

    // A smaller part takes less time than waking a thread.
    private const long LeastEntriesPerPart = 1 << 17;

    // Aᵀ(Ax) is about the square of ‖Ax‖, which stays far from overflow and underflow in this range.
    private const double LeastSafeImage = 1e-100;
    private const double MostSafeImage = 1e100;

    private ParallelPass? idlePass;

    /// <summary>The ranges of rows that run side by side: one, unless the matrix is split by its constructor.</summary>
    public Part[] Parts { get; protected init; } = [new Part(FirstRow: 0, rows, FirstColumn: 0, columns)];

    /// <summary>Does the pass for the rows of one of the <see cref="Parts"/>. The sums are not cleared.</summary>
    public abstract void PassOver(int part, in RowPass pass);

    /// <summary>Whether a product of this length can be multiplied again without being normalised.</summary>
    public virtual bool IsSafeLength(double length) => length is >= LeastSafeImage and <= MostSafeImage;

    /// <summary>The moduli of the complex matrix whose real and imaginary parts alternate along these rows.</summary>
    public virtual LinearOperator? ModuliOfPairs() => null;

    internal sealed override void Product(
        ReadOnlySpan<double[]> inputs, ReadOnlySpan<double[]> outputs, bool transposed)
    {
        if (transposed)
            Pass(new RowPass(inputs: [], images: inputs, carries: [], sums: outputs));
        else
            Pass(new RowPass(inputs, images: outputs, carries: [], sums: []));
    }

    internal sealed override void Run(Sweep sweep, Sweep? ofMagnitudes = null)
    {
        Pass(new RowPass(sweep.Inputs, sweep.Images, sweep.Carries, sweep.Returns));
        sweep.MeasureImages();
        ScaleReturns(sweep);
        RunMagnitudes(ofMagnitudes);
    }

    protected int CountParts(long entries)
    {
        long worthAThread = entries / LeastEntriesPerPart;

        // Each further part keeps its own sums, which must stay small beside the matrix.
        long worthTheirSums = entries / Columns / 2;
        int cores = Math.Min(Environment.ProcessorCount, MostParts);
        return (int)Math.Clamp(Math.Min(worthAThread, worthTheirSums), 1, cores);
    }

    /// <summary>Parts with equally many rows, each of which touches every column.</summary>
    protected Part[] SplitEvenly(long entries)
    {
        var parts = new Part[CountParts(entries)];
        for (long part = 0; part < parts.Length; part++)
        {
            int firstRow = (int)(Rows * part / parts.Length);
            int endRow = (int)(Rows * (part + 1) / parts.Length);
            parts[part] = new Part(firstRow, endRow, FirstColumn: 0, EndColumn: Columns);
        }

        return parts;
    }

    /// <summary>Does the pass for all the rows, and overwrites the sums.</summary>
    protected virtual void Pass(in RowPass pass)
    {
        if (Parts.Length == 1)
        {
            foreach (double[] sum in pass.Sums)
                Array.Clear(sum);
            PassOver(part: 0, pass);
            return;
        }

        // A second thread that shares this operator finds none idle, and makes its own.
        ParallelPass parallel = Interlocked.Exchange(ref idlePass, null) ?? new ParallelPass(this);
        parallel.Run(pass);
        Volatile.Write(ref idlePass, parallel);
    }

    private void ScaleReturns(Sweep sweep)
    {
        for (int i = 0; i < sweep.Returns.Length; i++)
        {
            // The pass could not normalise the images first. At extreme scales that spoils the returns.
            if (!IsSafeLength(sweep.ImageNorms[i]))
            {
                sweep.ComputeReturns(this);
                return;
            }

            sweep.ReturnScales[i] = 1 / sweep.ImageNorms[i];
        }
    }

    /// <summary>A range of rows, with the range of columns that it touches.</summary>
    public readonly record struct Part(int FirstRow, int EndRow, int FirstColumn, int EndColumn);
}
