using System.Numerics;
using static NormBound.Tests.Regression.TypedFile;

namespace NormBound.Tests.Regression;

/// <summary>A file's entries as a Math.NET matrix.</summary>
public class EntriesTests
{
    private const string Banner = "%%MatrixMarket matrix ";

    [Theory]
    [InlineData("0 2.5\n2.5 -1\n0 0", true)]
    [InlineData(Banner + "array real general\n3 2\n0\n2.5\n0\n2.5\n-1\n0\n", true)]
    [InlineData(Banner + "coordinate real general\n3 2 4\n2 2 -1\n2 1 2.5\n1 2 2\n1 2 0.5\n", false)]
    public void Real_entries_are_copied(string text, bool isDense)
    {
        double[,] expected = { { 0, 2.5 }, { 2.5, -1 }, { 0, 0 } };
        MatrixFile file = Read(text);
        Matrix<double> matrix = file.ToMatrix();
        Assert.Equal(expected, matrix.ToArray());
        Assert.Equal(expected, file.ToComplexMatrix().Real().ToArray());
        Assert.Equal([isDense, isDense], [matrix.Storage.IsDense, file.ToComplexMatrix().Storage.IsDense]);

        matrix.Clear();
        Assert.Equal(expected, file.ToMatrix().ToArray());
    }

    [Theory]
    [InlineData("1 -3i\n3i 0")]
    [InlineData(Banner + "array complex general\n2 2\n1 0\n0 3\n0 -3\n0 0\n")]
    [InlineData(Banner + "coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 0 3\n")]
    public void Complex_entries_are_copied_without_conjugation(string text)
    {
        Complex[,] expected = { { 1, new(0, -3) }, { new(0, 3), 0 } };
        Assert.Equal(expected, Read(text).ToComplexMatrix().ToArray());
        Expect.Refuses<InvalidOperationException>("ToComplexMatrix", () => Read(text).ToMatrix());
    }

    [Fact]
    public void Every_written_matrix_has_the_products_of_its_operator()
    {
        foreach (FileCase test in FileCase.Rows("written").Select(FileCase.Parse))
        {
            if (test.Outcomes.Intersect(["refuse", "doubt"]).Any() || test.Options.Layer is not null)
                continue;
            MatrixFile file = MatrixFile.Read(test.Path, test.Options);
            LinearOperator copy = file.IsComplex ? file.ToComplexMatrix() : (LinearOperator)file.ToMatrix();
            double[] probe = new RandomSource(1).NextNormals(copy.Columns);
            Expect.Close(file.Operator.Apply(probe), copy.Apply(probe), relative: 1e-12);
        }
    }

    [Fact]
    public void A_streamed_file_has_no_entries_to_give()
    {
        using MatrixFile file = Read(Banner + "array real general\n1 1\n7\n", new() { Streaming = true });
        Expect.Refuses<NotSupportedException>("without Streaming", () => file.ToMatrix());
    }
}
