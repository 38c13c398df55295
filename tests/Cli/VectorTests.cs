using System.Numerics;
using System.Runtime.InteropServices;

namespace NormBound.Tests.Cli;

/// <summary><c>estimate --vector</c>.</summary>
public sealed class VectorTests : IDisposable
{
    private readonly Scratchpad scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", 0)]
    [InlineData("--stream", 0)]
    [InlineData("--delta 0", 0)]
    [InlineData("--at-most 1", 1)]
    [InlineData("--products 3", 0)]
    public async Task The_vector_of_a_real_matrix_shows_the_lower_bound(string options, int status)
    {
        Matrix<double> matrix = new RandomSource(Gate.SeedFor()).Gaussian(30, 20);
        await File.WriteAllBytesAsync(scratch["a.npy"], Files.Npy(matrix));
        Tool run = await Tool.Run($"estimate --json {options}", scratch["a.npy"], "--vector", scratch["x.npy"]);
        Assert.Equal(status, run.ExitCode);
        AssertShows(matrix.ToComplex(), ReadVector<double>("<f8", 20).Select(entry => (Complex)entry), run);
    }

    [Theory, InlineData(false, ""), InlineData(true, ""), InlineData(true, "--stream")]
    public async Task A_complex_matrix_in_shards_gets_a_complex_vector(bool fortran, string options)
    {
        var random = new RandomSource(Gate.SeedFor());
        Matrix<double> real = random.Gaussian(3, 20);
        Matrix<Complex> complex = CreateMatrix.Dense(30, 20, (_, _) => new Complex(random.NextNormal(), 1));
        Complex[] entries = fortran ? complex.ToColumnMajorArray() : complex.ToRowMajorArray();
        byte[] bytes = MemoryMarshal.AsBytes(entries.AsSpan()).ToArray();
        await File.WriteAllBytesAsync(scratch["1.npy"], Files.Npy("<c16", "(30, 20)", bytes, fortran));
        await File.WriteAllBytesAsync(scratch["2.npy"], Files.Npy(real));

        string[] paths = [scratch["1.npy"], scratch["2.npy"], "--vector", scratch["x.npy"]];
        Tool run = await Tool.Run($"estimate --json {options}", paths);
        AssertShows(complex.Stack(real.ToComplex()), ReadVector<Complex>("<c16", 20), run.Succeeded());
    }

    [Theory]
    [InlineData("--method dixon", "x.npy", "Drop --method")]
    [InlineData("--all", "x.npy", "--name")]
    [InlineData("--products 2", "x.npy", "--products 3")]
    [InlineData("--rounds 2", "x.npy", "--rounds 3")]
    [InlineData("", "x.csv", "must end in .npy")]
    [InlineData("", "absent/x.npy", "folder does not exist")]
    public async Task What_cannot_be_written_is_refused(string options, string name, string cause)
    {
        Tool run = await Tool.Run($"estimate plain.csv {options} --vector", scratch[name]);
        run.Refused(cause);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [UnixFact]
    public async Task Neither_the_matrix_nor_an_earlier_vector_is_lost()
    {
        byte[] content = Files.Npy(CreateMatrix.DenseIdentity<double>(2));
        await File.WriteAllBytesAsync(scratch["a.npy"], content);
        File.CreateSymbolicLink(scratch["link.npy"], "a.npy");
        Directory.CreateSymbolicLink(scratch["here"], ".");
        foreach (string name in new[] { "a.npy", "link.npy", "here/a.npy" })
            (await Tool.Run("estimate", scratch["a.npy"], "--vector", scratch[name])).Refused("would overwrite");
        (await Tool.Run("estimate ragged.csv --vector", scratch["a.npy"])).Refused("ragged.csv");
        Assert.Equal(content, await File.ReadAllBytesAsync(scratch["a.npy"]));
    }

    private static void AssertShows(Matrix<Complex> matrix, IEnumerable<Complex> entries, Tool run)
    {
        MathNet.Numerics.LinearAlgebra.Vector<Complex> x = CreateVector.DenseOfEnumerable(entries);
        Expect.Close(1, x.L2Norm(), 1e-14);
        Assert.InRange((matrix * x).L2Norm() / run.Number("lower"), 1, 1 + 1e-6);
    }

    private T[] ReadVector<T>(string type, int length)
        where T : struct
    {
        byte[] file = File.ReadAllBytes(scratch["x.npy"]);
        Assert.Equal(Files.Npy(type, $"({length},)", []), file[..Files.NpyDataOffset]);
        return MemoryMarshal.Cast<byte, T>(file.AsSpan(Files.NpyDataOffset)).ToArray();
    }
}
