using System.Text;

namespace NormBound.Cli;

/// <summary>
/// Where <c>--vector</c> goes: a NumPy file. It is checked before the work starts, and an earlier file stays whole
/// until the new one is complete.
/// </summary>
internal sealed class VectorFile
{
    public const string Option = "--vector";

    private const string Extension = ".npy";

    // NumPy pads its header, with the ten bytes before it, to a multiple of this.
    private const int Alignment = 64;
    private const int BytesBeforeHeader = 10;

    private readonly string name;
    private readonly string path;

    /// <summary>Checks that the file can be written, and that it is none of the inputs.</summary>
    public VectorFile(string name, string[] inputs)
    {
        this.name = UserText.Quote(name, int.MaxValue);

        // This also keeps a forgotten name from taking that of a matrix.
        if (!name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase))
            throw new UsageException($"{Option} writes a NumPy file, so {this.name} must end in {Extension}.");

        path = name;
        try
        {
            path = RealPath(name);
            if (Directory.Exists(path))
                throw new IOException("It is a folder.");
            File.Create(TemporaryPath, bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(failure);
        }

        if (inputs.Any(input => File.Exists(input) && RealPath(input) == path))
            throw new UsageException($"{Option} would overwrite the matrix in {this.name}. Give it another name.");
    }

    private string TemporaryPath => $"{path}.{Environment.ProcessId}.tmp";

    /// <summary>Version 1.0 of the format.</summary>
    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, 0];

    /// <summary>A vector that is longer than the matrix has columns holds the parts of complex numbers.</summary>
    public void Write(double[] vector, int columns)
    {
        try
        {
            using (var writer = new BinaryWriter(File.Create(TemporaryPath)))
            {
                WriteHeader(writer, type: vector.Length == columns ? "<f8" : "<c16", columns);
                foreach (double entry in vector)
                    writer.Write(entry);
            }

            File.Move(TemporaryPath, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(TemporaryPath))
                File.Delete(TemporaryPath);
            throw CannotWrite(failure);
        }
    }

    private static void WriteHeader(BinaryWriter writer, string type, int length)
    {
        string fields = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({length},), }}";
        int blocks = ((BytesBeforeHeader + fields.Length) / Alignment) + 1;
        string header = fields.PadRight((blocks * Alignment) - BytesBeforeHeader - 1) + "\n";
        writer.Write(Signature);
        writer.Write((ushort)header.Length);
        writer.Write(Encoding.ASCII.GetBytes(header));
    }

    /// <summary>The full path with every link followed, those among its folders too.</summary>
    private static string RealPath(string name)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(name));
        if (file.DirectoryName is not string folder)
            return file.FullName;
        var inRealFolder = new FileInfo(Path.Combine(RealPath(folder), file.Name));
        if (inRealFolder.LinkTarget is null)
            return inRealFolder.FullName;
        return RealPath(inRealFolder.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private UsageException CannotWrite(Exception cause)
    {
        string reason = cause is DirectoryNotFoundException ? "Its folder does not exist." : UserText.Reason(cause);
        return new UsageException($"cannot write the vector to {name}. {reason} Give {Option} another path.");
    }
}
