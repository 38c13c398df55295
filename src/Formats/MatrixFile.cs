using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace NormBound.Formats;

/// <summary>
/// A matrix read from a file of Matrix Market, NumPy, SciPy, MATLAB, HDF5, Excel, text or another known format, plain
/// or packed. Look at <see cref="Warnings"/> before you rely on it.
/// Only a streamed file needs disposing: its operator reads the file for every product, and serves one thread
/// at a time.
/// </summary>
public sealed class MatrixFile : IDisposable
{
    // The file that was named, and the one that holds the matrix. They differ for the index of a model's files.
    private readonly Input named;
    private readonly Input input;
    private readonly MatrixData data;

    private MatrixFile(Input named)
    {
        this.named = named;
        FloatingPointMode.Require();
        data = FormatDetector.Locate(named.Begin());
        input = data.Source.Input;
        if (input.Options.Streaming && StreamedOperator.IsWorthStreaming(data))
        {
            Operator = StreamedOperator.Over(input, (StreamableData)data);
        }
        else
        {
            Operator = data.Load();
            data.Source.Finish();
            ListDoubt.ReviewArray(data, Operator, Operator.Rows);
            RequireEntriesInRange();
            named.Dispose();
        }

        input.RequireMemoryForVectors(Limits.VectorBytes(Operator));
    }

    /// <summary>
    /// The matrix, as <c>SpectralNorm</c> and the other estimators take it. It is held in memory, and outlives this
    /// object, unless the file is streamed: then each product reads the file, and none works after disposing.
    /// A kernel gives its layer's Jacobian. A complex m×n matrix is the real 2m×2n operator of the same norm, in whose
    /// vectors real and imaginary parts alternate. For the entries themselves, use <see cref="ToMatrix"/>.
    /// </summary>
    public LinearOperator Operator { get; }

    /// <summary>The rows of the matrix, or of a convolution layer's Jacobian.</summary>
    public int Rows => Operator.Rows / (IsComplex ? 2 : 1);

    /// <summary>The columns of the matrix, or of a convolution layer's Jacobian.</summary>
    public int Columns => Operator.Columns / (IsComplex ? 2 : 1);

    /// <summary>Whether the entries are complex.</summary>
    public bool IsComplex => data.IsComplex;

    /// <summary>The number of entries that the file holds, before any symmetry is applied.</summary>
    public long StoredEntries => data.StoredEntries;

    /// <summary>The format that was read, in words.</summary>
    public string Format => Escape(data.Format + data.Source.Packaging);

    /// <summary>What was skipped or assumed. Show it to whoever gave you the file.</summary>
    public IReadOnlyList<string> Notes => [.. input.Notes];

    /// <summary>
    /// Reasons to doubt that this is the matrix that was meant, each with what settles it. A bound holds only for the
    /// matrix as it was read. A streamed file may gain warnings during its first pass.
    /// </summary>
    public IReadOnlyList<string> Warnings => [.. input.Warnings];

    /// <summary>How many times the file has been read so far.</summary>
    public int Passes => input.Passes;

    /// <summary>The convolution layer as it was understood, if the file is a kernel.</summary>
    internal string? Layer => (data as KernelData)?.Layer;

    internal string[] ColumnNames => data.ColumnNames;

    internal ColumnNumbering Numbering => data.Numbering;

    /// <summary>Reads the file at a path.</summary>
    /// <param name="path">A file or a named pipe.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    /// <param name="progress">Is told how far each pass has come.</param>
    /// <param name="cancellationToken">Stops the reading, in later passes too.</param>
    /// <exception cref="MatrixFileException">
    /// The file is unreadable, broken, ambiguous or too large. A streamed file throws it from products too.
    /// </exception>
    public static MatrixFile Read(
        string path,
        ReadOptions? options = null,
        IProgress<ReadProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        var input = Input.Open(path, options ?? new(), progress, cancellationToken);
        return Read(input);
    }

    /// <summary>Reads a stream from its position, and leaves it open.</summary>
    /// <param name="stream">It need not be seekable, unless it is streamed in more than one pass.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <param name="options">Settles what the file leaves open.</param>
    /// <param name="progress">Is told how far each pass has come.</param>
    /// <param name="cancellationToken">Stops the reading, in later passes too.</param>
    /// <exception cref="MatrixFileException">
    /// The data is unreadable, broken, ambiguous or too large. A streamed file throws it from products too.
    /// </exception>
    public static MatrixFile Read(
        Stream stream,
        string name,
        ReadOptions? options = null,
        IProgress<ReadProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        var input = new Input(stream, name, isPath: false, options ?? new(), progress, cancellationToken);
        return Read(input);
    }

    /// <summary>A copy of the entries, with any symmetry applied. It is sparse if the file's format is.</summary>
    /// <exception cref="InvalidOperationException">They are complex: use <see cref="ToComplexMatrix"/>.</exception>
    /// <exception cref="NotSupportedException">The file is streamed, or is a convolution kernel.</exception>
    public Matrix<double> ToMatrix() => IsComplex
        ? throw new InvalidOperationException($"The matrix is complex. Use {nameof(ToComplexMatrix)}.")
        : EntryCopies.AsReal(Operator);

    /// <summary>The same as <see cref="ToMatrix"/>, for a complex or a real file.</summary>
    /// <exception cref="NotSupportedException">The file is streamed, or is a convolution kernel.</exception>
    public Matrix<Complex> ToComplexMatrix() => EntryCopies.AsComplex(Operator);

    /// <summary>Closes a streamed file that was opened by its path.</summary>
    public void Dispose() => named.Dispose();

    private static MatrixFile Read(Input input)
    {
        try
        {
            return new MatrixFile(input);
        }
        catch (Exception failure)
        {
            input.Dispose();
            if (failure is OutOfMemoryException)
                throw input.TooLarge("the matrix", streamingHelps: true);
            throw;
        }
    }

    /// <summary>Entries that underflow are within every bound's error, but they alone give no useful one.</summary>
    private void RequireEntriesInRange()
    {
        const double LeastUsefulNorm = 1e-315;
        if (!input.Numbers.HasUnderflow || Operator.Magnitudes is not LinearOperator magnitudes)
            return;
        if (SchurTest.Once(magnitudes, error: default) is > 0 and < LeastUsefulNorm)
            throw data.Source.Fail(null, "the entries are too small for a double, but not zero. Scale the matrix up.");
    }
}
